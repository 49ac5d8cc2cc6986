"""What stands above the trees: the distance, how the trees were taken, and the legend."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Final, NamedTuple

from rspr_verified.drawing.svg import text, text_width

SAMPLE: Final = 30.0
"""The width of a symbol in the legend."""

_CAPTION_SIZE: Final = 16.0
_LINE: Final = 17.0


class LegendKey(NamedTuple):
    """One entry of the legend. `symbol` draws it, given its left end and its height."""

    symbol: Callable[[float, float], str]
    meaning: str


def caption(lower: int | None, upper: int, leaves: int, root: bool) -> str:
    distance = f"at most {upper}" if lower is None else f"between {lower} and {upper}"
    about = f"{leaves:,} {'leaf' if leaves == 1 else 'leaves'}{'' if root else ', no root leaf'}"
    return f"rSPR distance {upper if lower == upper else distance} ({about})"


def remarks_on(polytomies: Sequence[int], options: Mapping[str, Any], dropped: int) -> list[str]:
    """Sentences on how the trees were taken, from what a result records."""
    remarks = []
    if dropped:
        leaves = "leaf" if dropped == 1 else "leaves"
        remarks.append(f"Left out: {dropped:,} {leaves} that only one tree has.")
    for option, measure in ("support", "support below"), ("length", "length at most"):
        if (threshold := options.get(f"collapse_{option}")) is not None:
            remarks.append(f"Inner branches with {measure} {threshold:g} are collapsed.")
    if any(polytomies):
        first, second = polytomies
        remarks.append(f"The trees have {first:,} and {second:,} polytomies, taken as soft.")
    return remarks


def least_width(headline: str, remarks: Iterable[str], keys: Iterable[LegendKey]) -> float:
    """The width in which `header` has to break no entry."""
    return max([text_width(headline, _CAPTION_SIZE), *map(text_width, remarks), *map(_width, keys)])


def header(
    headline: str,
    remarks: Sequence[str],
    keys: Sequence[LegendKey],
    x: float,
    y: float,
    width: float,
) -> tuple[list[str], float]:
    """The markup for a box with its top left corner at (x, y), and the height at which it ends."""
    y += _CAPTION_SIZE / 2
    parts = [text(x, y, headline, _CAPTION_SIZE, font_weight="bold")]
    y += 3
    for remark in remarks:
        y += _LINE - 2
        parts.append(text(x, y, remark))
    y += 4
    used = width
    for key in keys:
        if used + _width(key) > width:
            used, y = 0, y + _LINE
        parts += key.symbol(x + used, y), text(x + used + SAMPLE + 6, y, key.meaning)
        used += _width(key) + 8
    return parts, y + _LINE / 2


def _width(key: LegendKey) -> float:
    return SAMPLE + 6 + text_width(key.meaning)
