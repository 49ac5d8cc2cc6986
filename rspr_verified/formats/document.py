"""Every tree of a text in Newick, NEXUS, PACE's format or a table. A bad tree ends no reading."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Final, NamedTuple, TypeAlias

from rspr_verified.errors import InputError
from rspr_verified.formats.columns import TreeRow, tree_rows
from rspr_verified.formats.labels import check_distinct
from rspr_verified.formats.listing import listed_trees, starts_with_name
from rspr_verified.formats.newick import read_alone, read_tree
from rspr_verified.formats.nexus import Nexus
from rspr_verified.formats.parsed import ParsedTree
from rspr_verified.formats.recovery import damage, nexus_break
from rspr_verified.formats.source import Source
from rspr_verified.formats.surroundings import refuse_hidden_nexus
from rspr_verified.formats.tokens import Malformed, skip, skip_blanks

_NEXUS_START: Final = re.compile(r"#nexus\b|begin\s+\w+\s*;", re.IGNORECASE)
_PACE_HEADER: Final = re.compile(r"#p[ \t]+([0-9]{1,18})[ \t]+([0-9]{1,18})[ \t]*$", re.MULTILINE)
_NOT_TREES: Final = {
    "<": "XML or HTML",
    ">": "a FASTA file of sequences",
    "{": 'JSON (of a jplace file, give the text of the field "tree")',
}

_Read: TypeAlias = tuple[ParsedTree, InputError | None]


class Parsed(NamedTuple):
    """One tree of a text. With an `error`, only its origin and its name can be used."""

    tree: ParsedTree
    error: InputError | None


class PaceHeader(NamedTuple):
    trees: int
    leaves: int


def parse_all(source: Source) -> Iterator[Parsed]:
    """The trees of a text, at least one. A fault outside any tree raises `InputError`."""
    text = source.text
    found = False
    try:
        start = skip(text, 0)
        if is_nexus(text):
            trees = _nexus_trees(source, start)
        elif text[start : start + 1] in _NOT_TREES and not starts_with_name(text, start):
            raise InputError(
                f"{source.name} looks like {_NOT_TREES[text[start]]}, not Newick or NEXUS"
            )
        else:
            refuse_hidden_nexus(source)
            rows = tree_rows(source)
            trees = listed_trees(source) if rows is None else _table_trees(source, rows)
        for tree, error in trees:
            found = True
            yield _checked(tree, error)
    except Malformed as fault:
        raise InputError(f"{source.name}, {source.place(fault.offset)}: {fault.message}") from None
    if not found:
        raise InputError(f"{source.name} holds no tree")


def is_nexus(text: str) -> bool:
    try:
        return _NEXUS_START.match(text, skip(text, 0)) is not None
    except Malformed:
        return False


def pace_header(source: Source) -> PaceHeader | None:
    """The line `#p t n` among the `#` lines that open a PACE 2026 instance."""
    text = source.text
    at = skip_blanks(text, 0)
    while text.startswith("#", at):
        if match := _PACE_HEADER.match(text, at):
            return PaceHeader(int(match.group(1)), int(match.group(2)))
        at = skip_blanks(text, _line_end(text, at))
    return None


def _table_trees(source: Source, rows: Iterator[TreeRow]) -> Iterator[_Read]:
    for number, row in enumerate(rows, 1):
        tree, error = ParsedTree.numbered(number, row.name, source), None
        if row.tree is None:
            cause = "; its double quotes do not pair up" if row.has_stray_quote else ""
            error = tree.error(f"this row of the table has no tree in its column{cause}", row.start)
        else:
            try:
                read_alone(row.tree.text, row.tree.start, tree)
            except Malformed as fault:
                error = tree.error(fault.message, fault.offset)
        yield tree, error


def _nexus_trees(source: Source, start: int) -> Iterator[_Read]:
    nexus = Nexus(source.text, start)
    for number, command in enumerate(nexus.tree_commands(), 1):
        tree = ParsedTree.numbered(number, command.name, source)
        tree.mark = "U" if command.unrooted else ""
        error = None
        try:
            nexus.at = read_tree(source.text, command.start, tree)
        except Malformed as fault:
            nexus.at = nexus_break(source.text, command.start)
            error = damage(tree, fault, source.text, nexus.at)
        if command.fault is not None:
            error = tree.error(command.fault.message, command.fault.offset)
        if error is None:
            try:
                nexus.taxa.translate(tree)
            except Malformed as fault:
                error = tree.error(fault.message, fault.offset)
        yield tree, error


def _checked(tree: ParsedTree, error: InputError | None) -> Parsed:
    if error is None:
        try:
            check_distinct(tree)
        except InputError as duplicate:
            return Parsed(tree, duplicate)
    return Parsed(tree, error)


def _line_end(text: str, at: int) -> int:
    end = text.find("\n", at)
    return len(text) if end < 0 else end
