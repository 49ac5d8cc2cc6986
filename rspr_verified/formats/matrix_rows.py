"""The labels of the rows of a NEXUS MATRIX, which list the taxa where no TAXLABELS does."""

from __future__ import annotations

import re
from typing import Final

from rspr_verified.formats.taxa import Word
from rspr_verified.formats.tokens import BLANK, Malformed, is_quote, read_quoted, skip_blanks

_LABEL: Final = re.compile(f"[^{BLANK}]+")
_STATES: Final = re.compile(rf"[{BLANK}]*(?:(\{{[^{{}}]*\}}|\([^()]*\))|([^{BLANK}{{(]+))")


def row_labels(body: str, block: str, settings: dict[str, str]) -> list[Word] | None:
    """The labels in a matrix without its comments, or nothing if they cannot be told for sure.

    `settings` are those of the block's DIMENSIONS and FORMAT, in lower case.

    >>> [word.text for word in row_labels("a AC{GT} b A\\nCG", "data", {"nchar": "3"})]
    ['a', 'b']
    """
    if _is_on(settings, "transpose") or "nolabels" in settings or settings.get("labels") == "no":
        return None
    count = declared(settings, "ntax")
    try:
        if not _is_on(settings, "interleave"):
            labels = _by_length(body, block, settings)
            if labels is not None and count in (None, len(labels)):
                return labels
            if count is None:
                return None
        labels = _by_line(body)
    except Malformed:
        return None
    return labels if count in (None, len(labels)) else None


def declared(settings: dict[str, str], name: str) -> int | None:
    """The value of a dimension, if it was given as a number."""
    value = Word(settings.get(name, ""), False)
    return int(value.text) if value.is_number() else None


def _is_on(settings: dict[str, str], name: str) -> bool:
    return settings.get(name, "no") != "no"


def _by_length(body: str, block: str, settings: dict[str, str]) -> list[Word] | None:
    """A row may run over lines, or share one, so its end is found by counting its entries."""
    whole_words = (
        block == "distances" or "tokens" in settings or settings.get("datatype") == "continuous"
    )
    labels: list[Word] = []
    at = 0
    while (at := skip_blanks(body, at)) < len(body):
        label, at = _label(body, at)
        labels.append(label)
        if block == "unaligned":
            at = body.find(",", at) + 1 or len(body)
            continue
        left = _row_length(len(labels), block, settings)
        if left is None:
            return None
        while left > 0 and (match := _STATES.match(body, at)):
            at = match.end()
            left -= 1 if whole_words or match[1] else len(match[2])
        if left != 0:
            return None
    return labels


def _row_length(row: int, block: str, settings: dict[str, str]) -> int | None:
    if block != "distances":
        return declared(settings, "nchar")
    count = declared(settings, "ntax")
    if count is None:
        return None
    length = {"upper": count - row + 1, "both": count}.get(settings.get("triangle", ""), row)
    return length - ("nodiagonal" in settings or settings.get("diagonal") == "no")


def _by_line(body: str) -> list[Word]:
    """Each line starts with a label, and an interleaved matrix repeats them."""
    labels: dict[str, Word] = {}
    at = 0
    while (at := skip_blanks(body, at)) < len(body):
        label, at = _label(body, at)
        labels.setdefault(label.key().lower(), label)
        at = body.find("\n", at) + 1 or len(body)
    return list(labels.values())


def _label(body: str, at: int) -> tuple[Word, int]:
    if is_quote(body, at):
        text, end = read_quoted(body, at)
        return Word(text, True), end
    match = _LABEL.match(body, at)
    assert match is not None
    return Word(match.group(), False), match.end()
