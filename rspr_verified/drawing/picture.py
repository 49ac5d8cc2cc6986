"""The tanglegram: two trees that face each other, with the agreement forest in colour."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import Final

from rspr_verified.drawing.colours import NEUTRAL, PALETTE, assign_colours, tint
from rspr_verified.drawing.layout import ROW, Side
from rspr_verified.drawing.svg import FONT_SIZE, INK, element, number, text, text_width
from rspr_verified.drawing.untangle import untangled
from rspr_verified.trees.forest import NONE, Forest
from rspr_verified.trees.instance import Instance
from rspr_verified.trees.moves import Embedding, Placement

TITLES: Final = ("First tree", "Second tree")

_MARGIN: Final = 16.0
_HEADER: Final = 24.0
_PADDING: Final = 4.0
_SMALL: Final = 8.5
_UNUSED: Final = "#a6a6a6"
_FONTS: Final = "Helvetica, Arial, Liberation Sans, sans-serif"


def tanglegram(
    instance: Instance,
    components: list[list[int]],
    *,
    lower: int | None = None,
    titles: tuple[str, str] = TITLES,
) -> str:
    """An SVG document of linear size. `lower` is a proven bound, for the caption."""
    return _Picture(instance, Placement(instance, components), titles).document(lower)


class _Picture:
    """Side 0 is the first tree, on the left. Heights count from the top of the first row."""

    def __init__(self, instance: Instance, placement: Placement, titles: tuple[str, str]) -> None:
        self.instance, self.placement, self.titles = instance, placement, titles
        self.embeddings = placement.first, placement.second
        count = len(placement.components)
        # The numbers are those of the text output, where the root leaf's component has none.
        self.numbers = [str(index + (not instance.root)) for index in range(count)]
        self.neutral = 0 if instance.root else placement.anchor
        self.badge = max(13.0, 4 + text_width(self.numbers[-1], _SMALL))
        self.sides = [
            Side(shape, self._cuts(shape, embedding), self.badge + 9)
            for shape, embedding in zip(
                untangled(instance.first, instance.second), self.embeddings, strict=True
            )
        ]
        self.owner = placement.first.owner
        owners = zip(self.sides, (self.owner, placement.second.owner), strict=True)
        self.colours = assign_colours(count, self.neutral, owners)
        self.height = ROW * len(instance.labels)
        self.band = max(map(text_width, instance.labels)) + 2 * _PADDING + self.badge
        gap = min(max(90.0, self.height / 7), 400.0)
        inner = sum(side.width for side in self.sides) + 2 * self.band + gap
        least = max(430.0, sum(text_width(title, 13) for title in titles) + 30)
        self.width = math.ceil(max(inner, least) + 2 * _MARGIN)
        self.tips = _MARGIN + self.sides[0].width, self.width - _MARGIN - self.sides[1].width

    def _cuts(self, shape: Forest, embedding: Embedding) -> set[int]:
        """The edge above each component, but for the one that stays with each root."""
        tops = set(embedding.top) - {NONE}
        anchor = self.placement.anchor
        for root in shape.roots():
            exposed = embedding.exposed(root)
            if anchor in exposed:
                tops.remove(embedding.top[anchor])
            elif not self.instance.root:
                tops.remove(embedding.top[self.placement.largest(exposed)])
        return tops

    def _x(self, which: int, outward: float) -> float:
        """The place that far from a side's leaves, towards its root."""
        return self.tips[which] + (outward if which else -outward)

    def document(self, lower: int | None) -> str:
        caption = self._caption(lower)
        legend, bottom = self._legend(caption, self.height + 22)
        parts = [*self._links()]
        for which, title in enumerate(self.titles):
            x, anchor = (self.width - _MARGIN, "end") if which else (_MARGIN, "start")
            parts.append(text(x, -_HEADER + 6, title, 13, font_weight="bold", text_anchor=anchor))
            parts += *self._labels(which), *self._branches(which), *self._marks(which)
        height = _MARGIN + _HEADER + bottom + _MARGIN
        shift = f"translate(0 {number(_MARGIN + _HEADER)})"
        body = [
            element("title", f"Tanglegram. {caption}"),
            # Its own paper keeps the picture readable on a dark page.
            element("rect", width=self.width, height=height, fill="#ffffff"),
            element("g", "\n".join(["", *parts, *legend, ""]), transform=shift),
        ]
        picture = element(
            "svg",
            "\n".join(["", *body, ""]),
            xmlns="http://www.w3.org/2000/svg",
            width=self.width,
            height=height,
            viewBox=f"0 0 {number(self.width)} {number(height)}",
            role="img",
            font_family=_FONTS,
            font_size=FONT_SIZE,
            fill=INK,
        )
        return picture + "\n"

    def _caption(self, lower: int | None) -> str:
        upper = len(self.numbers) - len(self.instance.second.roots())
        distance = f"at most {upper}" if lower is None else f"between {lower} and {upper}"
        count = len(self.instance.labels)
        about = f"{count:,} {'leaf' if count == 1 else 'leaves'}"
        about += "" if self.instance.root else ", no root leaf"
        return f"rSPR distance {upper if lower == upper else distance} ({about})"

    def _links(self) -> Iterator[str]:
        first, second = self.sides
        start, end = self._x(0, -self.band), self._x(1, -self.band)
        left, middle, right = map(number, (start, (start + end) / 2, end))
        for leaf in sorted(first.order, key=lambda leaf: self.owner[leaf] != self.neutral):
            y, other = number(first.y[leaf]), number(second.y[leaf])
            stays = self.owner[leaf] == self.neutral
            yield element(
                "path",
                d=f"M{left} {y}C{middle} {y} {middle} {other} {right} {other}",
                fill="none",
                stroke=tint(NEUTRAL, 0.3) if stays else self.colours[self.owner[leaf]],
                stroke_width=1 if stays else 1.4,
            )

    def _labels(self, which: int) -> Iterator[str]:
        """Labels stand on their component's colour, and each run of them ends in its number."""
        side = self.sides[which]
        anchor = "end" if which else "start"
        strip = self.band - self.badge
        for index, group in groupby(side.order, self.owner.__getitem__):
            run, colour = list(group), self.colours[index]
            pale, strong = (0.06, 0.14) if index == self.neutral else (0.16, 0.5)
            for leaf in run:
                y = side.y[leaf]
                yield self._box(which, (0, strip), (y, y), tint(colour, pale))
                x = self._x(which, -_PADDING)
                yield text(x, y, self.instance.labels[leaf], text_anchor=anchor)
            rows = side.y[run[0]], side.y[run[-1]]
            yield self._box(which, (strip, self.band), rows, tint(colour, strong))
            if self.numbers[index] != "0":
                yield self._number(self._x(which, -strip - self.badge / 2), sum(rows) / 2, index)

    def _box(
        self, which: int, inward: tuple[float, float], rows: tuple[float, float], fill: str
    ) -> str:
        x = min(self._x(which, -inward[0]), self._x(which, -inward[1]))
        y, height = rows[0] - ROW / 2 + 0.5, rows[1] - rows[0] + ROW - 1
        return element("rect", x=x, y=y, width=inward[1] - inward[0], height=height, fill=fill)

    def _branches(self, which: int) -> Iterator[str]:
        side, embedding = self.sides[which], self.embeddings[which]
        # With the root leaf, its component goes on up to the root.
        stem: set[int] = set()
        vertex = embedding.top[0] if self.instance.root else NONE
        while vertex != NONE:
            stem.add(vertex)
            vertex = side.shape.parent[vertex]
        paths: dict[str, list[str]] = defaultdict(list, {_UNUSED: []})
        for vertex, parent in enumerate(side.shape.parent):
            owner = embedding.owner[vertex]
            near, far = self._x(which, side.reach[vertex]), self._x(which, side.outer[vertex])
            y = number(side.y[vertex])
            colour = NEUTRAL if vertex in stem else _UNUSED
            if vertex in side.cuts:
                cut = number(self._mark_x(which, vertex))
                paths[self.colours[owner]].append(f"M{number(near)} {y}H{cut}")
                near = float(cut)
            elif owner != NONE and embedding.top[owner] != vertex:
                colour = self.colours[owner]
            corner = "" if parent == NONE else f"V{number(side.y[parent])}"
            paths[colour].append(f"M{number(near)} {y}H{number(far)}{corner}")
        for colour, pieces in paths.items():
            if pieces:
                yield _line("".join(pieces), colour)

    def _mark_x(self, which: int, vertex: int) -> float:
        return self._x(which, self.sides[which].outer[vertex] - self.badge / 2 - 4.5)

    def _marks(self, which: int) -> Iterator[str]:
        side = self.sides[which]
        for vertex in sorted(side.cuts):
            index = self.embeddings[which].owner[vertex]
            yield self._mark(self._mark_x(which, vertex), side.y[vertex], index)

    def _mark(self, x: float, y: float, index: int) -> str:
        ring = element(
            "rect",
            x=x - self.badge / 2,
            y=y - 6.5,
            width=self.badge,
            height=13,
            rx=6.5,
            fill="#ffffff",
            stroke=self.colours[index],
            stroke_width=1.4,
        )
        return ring + self._number(x, y, index)

    def _number(self, x: float, y: float, index: int) -> str:
        return text(x, y, self.numbers[index], _SMALL, font_weight="bold", text_anchor="middle")

    def _legend(self, caption: str, y: float) -> tuple[list[str], float]:
        """The caption and the key, and the height at which they end."""
        parts = [text(_MARGIN, y, caption, 12, font_weight="bold")]
        x, y = _MARGIN, y + 19
        sample = max(26.0, self.badge + 10)
        for colour, marked, words in self._keys():
            width = sample + 6 + text_width(words)
            if x > _MARGIN and x + width > self.width - _MARGIN:
                x, y = _MARGIN, y + 17
            parts.append(_line(f"M{number(x)} {number(y)}h{number(sample)}", colour))
            if marked != NONE:
                parts.append(self._mark(x + sample / 2, y, marked))
            parts.append(text(x + sample + 6, y, words))
            x += width + 10
        return parts, y + 4

    def _keys(self) -> Iterator[tuple[str, int, str]]:
        """The colour of a line, the component whose mark is on it, and what that means."""
        if self.neutral != NONE and self.placement.components[self.neutral]:
            yield NEUTRAL, NONE, "stays with the root"
        cut = [self.placement.first.owner[vertex] for vertex in self.sides[0].cuts]
        if cut:
            repeat = " (colours repeat)" if len(cut) > len(PALETTE) else ""
            yield self.colours[min(cut)], min(cut), f"cut edge and its component's number{repeat}"
            yield _UNUSED, NONE, "edge in no component"


def _line(path: str, colour: str) -> str:
    width = 1.0 if colour == _UNUSED else 1.3 if colour == NEUTRAL else 2.0
    return element(
        "path", d=path, fill="none", stroke=colour, stroke_width=width, stroke_linecap="square"
    )
