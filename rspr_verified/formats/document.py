"""Every tree of a text in Newick, NEXUS or the PACE format. A bad tree does not end the reading."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Final, NamedTuple

from rspr_verified.errors import InputError
from rspr_verified.formats.labels import check_distinct
from rspr_verified.formats.newick import read_tree
from rspr_verified.formats.nexus import Nexus
from rspr_verified.formats.parsed import ParsedTree
from rspr_verified.formats.recovery import newick_breaks, nexus_break
from rspr_verified.formats.source import Source
from rspr_verified.formats.tokens import Malformed, describe, skip, skip_blanks

_NEXUS_START: Final = re.compile(r"#nexus\b|begin\s+\w+\s*;", re.IGNORECASE)
_PACE_HEADER: Final = re.compile(r"#p[ \t]+([0-9]{1,18})[ \t]+([0-9]{1,18})[ \t]*$", re.MULTILINE)
_BETWEEN_TREES: Final = re.compile(r"(?:;[; \t\n]*+|#.*+\n?)++")
_NOT_TREES: Final = {
    "<": "XML or HTML",
    ">": "a FASTA file of sequences",
    "{": "JSON",
}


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
        elif text[start : start + 1] in _NOT_TREES:
            raise InputError(
                f"{source.name} looks like {_NOT_TREES[text[start]]}, not Newick or NEXUS"
            )
        else:
            trees = _newick_trees(source)
        for parsed in trees:
            found = True
            yield parsed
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


def _newick_trees(source: Source) -> Iterator[Parsed]:
    text = source.text
    at = number = 0
    ends: list[int] = []  # of damaged trees that lie ahead, the nearest last
    while (at := _next_tree(text, at)) < len(text):
        number += 1
        tree = ParsedTree(f"tree {number} of {source.name}", source)
        start, error = at, None
        if ends:
            at = ends.pop()
            error = _broken_off(tree, at)
        else:
            try:
                at = read_tree(text, start, tree)
            except Malformed as fault:
                at, *ends = newick_breaks(text, start)
                ends.reverse()
                error = _damage(tree, fault, text, at)
        if error is None and number == 1 and len(tree.labels) == 1 and text[at - 1] != ";":
            error = tree.error(f"expected a tree but found {describe(text, start)}", start)
        yield _checked(tree, error)


def _nexus_trees(source: Source, start: int) -> Iterator[Parsed]:
    nexus = Nexus(source.text, start)
    for number, command in enumerate(nexus.tree_commands(), 1):
        name = f" ({command.name})" if command.name else ""
        tree = ParsedTree(f"tree {number}{name} of {source.name}", source)
        tree.name = command.name
        tree.mark = "U" if command.unrooted else ""
        error = None
        try:
            nexus.at = read_tree(source.text, command.start, tree)
        except Malformed as fault:
            nexus.at = nexus_break(source.text, command.start)
            error = _damage(tree, fault, source.text, nexus.at)
        if command.fault is not None:
            error = tree.error(command.fault.message, command.fault.offset)
        nexus.translate(tree)
        yield _checked(tree, error)


def _checked(tree: ParsedTree, error: InputError | None) -> Parsed:
    if error is None:
        try:
            check_distinct(tree)
        except InputError as duplicate:
            return Parsed(tree, duplicate)
    return Parsed(tree, error)


def _next_tree(text: str, at: int) -> int:
    """Pass `#` lines and stray semicolons. Comments just before the tree belong to it."""
    while True:
        try:
            ahead = skip(text, at)
        except Malformed:
            return at
        if ahead == len(text):
            return ahead
        match = _BETWEEN_TREES.match(text, ahead)
        if match is None:
            return skip_blanks(text, at)
        at = match.end()


def _damage(tree: ParsedTree, fault: Malformed, text: str, end: int) -> InputError:
    """The error of a tree that ends at `end`. A fault that shows only later is not its own."""
    if fault.noticed >= end and end < len(text) and text[end - 1] == "\n":
        return _broken_off(tree, end)
    offset = len(text.rstrip()) if fault.offset == len(text) else fault.offset
    return tree.error(fault.message, offset)


def _broken_off(tree: ParsedTree, end: int) -> InputError:
    return tree.error("the tree breaks off here, with no ';' before the next one", end - 1)


def _line_end(text: str, at: int) -> int:
    end = text.find("\n", at)
    return len(text) if end < 0 else end
