"""The support of a branch, from the labels and comments in which programs write it."""

from __future__ import annotations

import math
import re
from functools import cache, lru_cache
from typing import Final

from rspr_verified.formats.parsed import NO_SUPPORT, Support
from rspr_verified.formats.tokens import NUMBER

SUPPORT_KEYS: Final = ("posterior", "prob", "pp1", "localPP", "support", "bootstrap", "B", "label")
"""The annotations that hold a support, best first: those of BEAST and RevBayes, MrBayes, ASTRAL
(two), SumTrees, treeio, NHX and FigTree."""

_FIELD: Final = re.compile(f"({NUMBER})%?")
_EMPTY_FIELDS: Final = ("", "-", "--", "?", "*", "na", "nan", "-nan")
# TreeTime writes its name for a node and the support with nothing between them.
_TREETIME_NAME: Final = re.compile(r"NODE_[0-9]{7}(?=[0-9]+\.[0-9]+$)")


@lru_cache(maxsize=4096)
def label_support(label: str) -> Support:
    """The support in the label of an inner node. A name, alone or before the fields, is none.

    >>> [label_support(label) for label in ("95", "Node7/80.5/99", "/99", "[pp1=0.9]", "Aves")]
    [(95.0,), (80.5, 99.0), (nan, 99.0), (0.9,), ()]
    """
    if number := _FIELD.fullmatch(label):
        return (float(number[1]),)
    if label.startswith("["):
        return comment_support(label)
    name = _TREETIME_NAME.match(label)
    return _fields(label[name.end() :] if name else label)


def comment_support(comment: str) -> Support:
    """The support in a comment, brackets included: RAxML's bare number, or an annotation.

    >>> comment_support("[100]"), comment_support("[&height=2,posterior=0.5]")
    ((100.0,), (0.5,))
    """
    comment = comment.replace("\n", "")
    if "=" not in comment:
        return _fields(comment[1:-1]) if not comment[1:2].isalpha() else NO_SUPPORT
    for key in SUPPORT_KEYS:
        values = _annotation(key).findall(comment) if key in comment else None
        if values and (support := _fields(values[-1])):
            return support
    return NO_SUPPORT


def bare_number(comment: str) -> str:
    """The digits of a comment that holds nothing else.

    Where each leaf has one of its own, they number the edges, as in version 1 of jplace. Then
    those of inner nodes are no supports.

    >>> bare_number("[12]"), bare_number("[0.5]")
    ('12', '')
    """
    digits = comment[1:-1].replace("\n", "").strip()
    return digits if digits.isdigit() else ""


@cache
def _annotation(key: str) -> re.Pattern[str]:
    # A pattern that starts with plain letters is found fastest, so this one looks back from them.
    before = r"[\[&,;:]"
    return re.compile(
        rf"""{key}(?:(?<={before}{key})|(?<={before} {key})) ?= ?["']?([^\[\],;:"'=]*)"""
    )


def _fields(text: str) -> Support:
    if number := _FIELD.fullmatch(text):
        return (float(number[1]),)
    values: list[float] = []
    for index, field in enumerate(text.split("/")):
        number = _FIELD.fullmatch(field.strip())
        if number is not None:
            values.append(float(number[1]))
        elif field.strip().lower() in _EMPTY_FIELDS:
            values.append(math.nan)
        elif index > 0:
            return NO_SUPPORT
    return NO_SUPPORT if all(map(math.isnan, values)) else tuple(values)
