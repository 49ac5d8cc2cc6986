"""Contracting weak and short inner branches. Linear time."""

from __future__ import annotations

import math

from rspr_verified.formats.parsed import ParsedTree
from rspr_verified.preparation.notes import Note
from rspr_verified.preparation.options import Preparation


def collapsed(tree: ParsedTree, options: Preparation) -> ParsedTree:
    """The tree without the inner branches that the options name. One with no value stays."""
    least, shortest = options.collapse_support, options.collapse_length
    if least is None and shortest is None:
        return tree
    result = tree.emptied()
    waiting: list[int] = []  # how many subtrees each finished node hands to its parent
    labels = iter(tree.labels)
    for node, children in enumerate(tree.arity):
        length, offset, support = tree.lengths[node], tree.offsets[node], tree.supports[node]
        if children == 0:
            result.add_leaf(next(labels), length, offset, support)
            waiting.append(1)
            continue
        count = sum([waiting.pop() for _ in range(children)])
        is_weak = least is not None and _value(support, options.support_field) < least
        is_short = shortest is not None and length <= shortest
        if (is_weak or is_short) and node < len(tree.arity) - 1:
            waiting.append(count)
        else:
            result.add_parent(count, length, offset, support)
            waiting.append(1)
    return result


def check_thresholds(tree: ParsedTree, options: Preparation, notes: list[Note]) -> None:
    """Warn of a threshold that cannot mean for this tree, as written, what it was meant to."""
    if options.collapse_support is None and options.collapse_length is None:
        return
    inner = [node for node, children in enumerate(tree.arity[:-1]) if children]
    if not inner:
        return
    if options.collapse_length is not None and all(math.isnan(tree.lengths[v]) for v in inner):
        text = "no inner branch has a length, so --collapse-length contracts nothing"
        notes.append(Note(tree.origin, text, True))
    least, field = options.collapse_support, options.support_field
    if least is None:
        return
    values = [_value(tree.supports[node], field) for node in inner]
    highest = max([value for value in values if not math.isnan(value)], default=None)
    if highest is None:
        where = "" if field is None else f" in field {field}"
        text = f"it has no supports{where}, so --collapse-support contracts nothing"
    elif highest <= 1 < least:
        text = (
            f"its supports are on a scale of 0 to 1, so --collapse-support {least:g} contracts "
            f"every branch that has one; did you mean {least / 100:g}?"
        )
    elif 0 < least <= 1 < highest:
        text = (
            f"its supports are on a scale of 0 to 100, so --collapse-support {least:g} contracts "
            f"next to nothing; did you mean {least * 100:g}?"
        )
    elif least > 100 >= highest:
        text = f"--collapse-support {least:g} is above the scale of its supports"
    else:
        text = ""
    if text:
        notes.append(Note(tree.origin, text, True))
    if field is None and any(len(tree.supports[node]) > 1 for node in inner):
        text = "supports have several fields, and the last was used; --support-field picks another"
        notes.append(Note(tree.origin, text))


def note_zero_lengths(tree: ParsedTree, notes: list[Note]) -> None:
    """A program that must write a binary tree resolves a polytomy by branches of length 0."""
    if 0.0 in tree.lengths and any(
        tree.arity[node] and tree.lengths[node] == 0 for node in range(len(tree.arity) - 1)
    ):
        text = "an inner branch of length 0 was kept; --collapse-length 0 contracts such branches"
        notes.append(Note(tree.origin, text))


def _value(support: tuple[float, ...], field: int | None) -> float:
    """The chosen field, by default the last, or NaN, which is below no threshold."""
    index = len(support) if field is None else field
    return support[index - 1] if 0 < index <= len(support) else math.nan
