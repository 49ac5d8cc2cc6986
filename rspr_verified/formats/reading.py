"""Whatever a user gives as trees, read one tree at a time."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from rspr_verified.errors import InputError
from rspr_verified.formats.document import Parsed, parse_all
from rspr_verified.formats.parsed import ParsedTree
from rspr_verified.formats.rooting import (
    check_binary,
    check_rooted,
    root_at_midpoint,
    root_at_outgroup,
)
from rspr_verified.formats.source import Source, decode, read_source
from rspr_verified.trees.forest import Forest
from rspr_verified.trees.tree import Tree

TreeInput: TypeAlias = object
"""Newick or NEXUS as text or bytes, a path, a `Tree`, or a DendroPy, Biopython or ETE tree."""


class Reading(NamedTuple):
    """The options that say how trees are read."""

    outgroup: tuple[str, ...] = ()
    midpoint: bool = False
    shared_leaves: bool = False
    encoding: str | None = None


AS_WRITTEN = Reading()


class Entry(NamedTuple):
    """One tree of a file, rooted and binary, or the reason why it cannot be used."""

    number: int
    """Its position in the file, from 1."""
    name: str
    origin: str
    tree: Tree | None
    error: InputError | None


def read_entries(given: TreeInput, reading: Reading = AS_WRITTEN) -> Iterator[Entry]:
    """Each tree in turn, good or bad. Only a fault outside any tree raises `InputError`."""
    for number, (parsed, error) in enumerate(parse_input(given, "the input", reading), 1):
        tree = None
        if error is None:
            try:
                tree = binary_tree(rooted(parsed, reading))
            except InputError as refusal:
                error = refusal
        yield Entry(number, parsed.name, parsed.origin, tree, error)


def parse_input(given: TreeInput, name: str, reading: Reading) -> Iterator[Parsed]:
    """The trees of any input. `name` is for messages about input that is no file."""
    source = as_source(given, name, reading.encoding)
    if source is not None:
        return parse_all(source)
    from rspr_verified.formats.objects import from_object

    return iter([Parsed(from_object(given, name), None)])


def as_source(given: TreeInput, name: str, encoding: str | None) -> Source | None:
    """The text of an input, or nothing if it is an object."""
    if isinstance(given, Source):
        return given
    if isinstance(given, bytes):
        return decode(given, name, encoding)
    if isinstance(given, os.PathLike):
        return read_source(os.fsdecode(given), encoding)
    if isinstance(given, str):
        return read_source(given, encoding) if _is_path(given) else Source(given, name)
    return None


def _is_path(text: str) -> bool:
    """Trees have a bracket or a semicolon. A path that has one too is known by its file."""
    if not text.strip() or "\n" in text or text.lstrip().startswith(("(", "[")):
        return False
    if "(" not in text and ";" not in text:
        return True
    return not text.rstrip().endswith(";") and os.path.isfile(text)  # noqa: PTH113


def rooted(tree: ParsedTree, reading: Reading) -> ParsedTree:
    """The tree with the root that was asked for, or with its own if it has one."""
    if reading.outgroup:
        return root_at_outgroup(tree, reading.outgroup, reading.shared_leaves)
    if reading.midpoint:
        return root_at_midpoint(tree)
    check_rooted(tree)
    return tree


def binary_tree(tree: ParsedTree) -> Tree:
    """The package's own tree object, with the leaves numbered from left to right."""
    check_binary(tree)
    count = len(tree.labels)
    shape = Forest.from_joins(count, [])
    tree.build(shape, list(range(count)))
    return Tree(tree.labels, shape, tree.name)
