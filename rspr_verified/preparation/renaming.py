"""Renaming leaves by a table or a pattern."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping

from rspr_verified.errors import InputError
from rspr_verified.formats.labels import MULTI_COPY, label_key, listed
from rspr_verified.formats.parsed import ParsedTree
from rspr_verified.formats.source import read_source
from rspr_verified.formats.table import read_table
from rspr_verified.preparation.refusals import refusal
from rspr_verified.trees.tree import quote_label


def new_labels(given: object, encoding: str | None) -> dict[str, str]:
    """The new label for each old one's key, from a mapping or the path of a table."""
    if isinstance(given, str | os.PathLike):
        rows = read_table(read_source(os.fsdecode(given), encoding))
    elif isinstance(given, Mapping):
        rows = [("rename", old, new) for old, new in given.items()]
    else:
        raise InputError(f"rename must be a mapping or the path of a table, not {given!r:.60}")
    table: dict[str, str] = {}
    for place, old, new in rows:
        if not (isinstance(old, str) and isinstance(new, str) and new.strip()):
            raise InputError(f"{place}: labels are text, and {old!r:.60}: {new!r:.60} is not")
        if table.setdefault(label_key(old), new) != new:
            both = f"{quote_label(table[label_key(old)])} and {quote_label(new)}"
            raise InputError(f"{place}: {quote_label(old)} is renamed to both {both}")
    return table


def renamed(tree: ParsedTree, table: Mapping[str, str] | None, pattern: str | None) -> ParsedTree:
    """The tree with the table and then the pattern applied, or itself if neither meets a leaf."""
    search = None if pattern is None else re.compile(pattern).search
    labels: list[str] = []
    literal: set[str] = set()
    met = False
    for old in tree.labels:
        listed_as = table.get(label_key(old)) if table else None
        label = listed_as or old
        match = search(label) if search else None
        if match:
            if not match[1]:
                raise tree.error(f"--label-pattern leaves nothing of {quote_label(label)}")
            label = match[1]
        if listed_as is None and old in tree.literal:
            literal.add(label)
        met = met or bool(listed_as or match)
        labels.append(label)
    if not met:
        return tree
    result = tree.emptied()
    result.labels, result.literal, result.mark = labels, literal, tree.mark
    result.wrapped = {x for x, old in zip(labels, tree.labels, strict=True) if old in tree.wrapped}
    result.arity, result.offsets = tree.arity, tree.offsets
    result.lengths, result.supports = tree.lengths, tree.supports
    _check_single_copy(result, tree.labels)
    return result


def _check_single_copy(tree: ParsedTree, old_labels: list[str]) -> None:
    copies: dict[str, list[int]] = {}
    for leaf, label in enumerate(tree.labels):
        copies.setdefault(label_key(label, label in tree.literal), []).append(leaf)
    repeated = [leaves for leaves in copies.values() if len(leaves) > 1]
    if repeated:
        first, *others = repeated
        also = listed([tree.labels[leaves[0]] for leaves in others], 3)
        raise refusal(
            tree,
            MULTI_COPY,
            f"this is a multi-copy gene: {quote_label(tree.labels[first[0]])} has "
            f"{len(first):,} copies ({listed([old_labels[leaf] for leaf in first], 3)})"
            + (f", and there are several of {also} too" if others else "")
            + ". The rSPR distance needs one leaf for each label. Keep one copy of each, or "
            "keep them apart in --rename or --label-pattern.",
            tree.offsets[tree.leaf_nodes()[first[1]]],
        )
