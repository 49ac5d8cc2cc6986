"""Takes a picture apart by its geometry alone, as a reader's eye would."""

import itertools
import re
from collections import defaultdict
from typing import NamedTuple
from xml.etree import ElementTree

from rspr_verified.drawing.colours import UNUSED

SVG = "{http://www.w3.org/2000/svg}"


def clades_of(newick):
    """The sets of labels under each vertex of a tree with plain labels."""
    found, open_clades = set(), [frozenset()]
    for token in re.findall(r"[()]|[^(),;]+", newick):
        if token == "(":
            open_clades.append(frozenset())
        else:
            clade = open_clades.pop() if token == ")" else frozenset([token])
            found.add(clade)
            open_clades[-1] |= clade
    return found


class Edge(NamedTuple):
    colour: str
    dashed: bool
    ring: int
    children: list


class Picture:
    def __init__(self, document):
        self.root = ElementTree.fromstring(document)
        self.header = [text.text for text in self.root.findall(SVG + "text")]
        body = self.root.find(SVG + "g")
        self.top = float(re.fullmatch(r"translate\(0 (\d+)\)", body.get("transform"))[1])
        curves = [
            ([float(n) for n in re.findall(r"[\d.]+", path.get("d"))], path.get("stroke"))
            for path in body.iter(SVG + "path")
            if "C" in path.get("d")
        ]
        self.sides = [DrawnTree(body, sign, curves[0][0][2]) for sign in (1, -1)]
        first, second = self.sides
        self.links = [(first.at[n[1]], second.at[n[-1]], stroke) for n, stroke in curves]


class DrawnTree:
    """`edges` has an `Edge` for each clade. Its x is mirrored so that it grows from the root."""

    def __init__(self, body, sign, middle):
        self.at, self.rows, self._digits = {}, {}, {}
        for text in body.iter(SVG + "text"):
            x, y = sign * float(text.get("x")), float(text.get("y"))
            if x < sign * middle and text.get("text-anchor") == "middle":
                self._digits[x, round(y - 3, 0)] = int(text.text)
            elif x < sign * middle:
                self.at[y // 15 * 15 + 7.5] = text.text
                held = text[0].text.split(", ") if len(text) else [text.text]
                self.rows[text.text] = frozenset(held)
        self.names = [self.at[y] for y in sorted(self.at)]
        self._across, self._bars = defaultdict(dict), defaultdict(list)
        for path in body.iter(SVG + "path"):
            style = path.get("stroke"), "stroke-dasharray" in path.attrib
            for x, y, way, end in re.findall(r"M([\d.]+) ([\d.]+)([HV])([\d.]+)", path.get("d")):
                x, y, end = sign * float(x), float(y), float(end)
                if x < sign * middle and way == "H":
                    self._across[min(x, sign * end)][y] = max(x, sign * end), *style
                elif x < sign * middle:
                    self._bars[x].append((y, end))
        self.edges = {}
        x = min(self._across)
        self.root = self._follow(x, *self._across[x])

    def _follow(self, x, y):
        x, colour, dashed = self._across[x][y]
        ring = 0
        if not self._bar(x, y) and y in self._across[x]:
            ring = next(n for (at, h), n in self._digits.items() if at == x and abs(h - y) < 1)
            x, colour, dashed = self._across[x][y]
        children = []
        if bar := self._bar(x, y):
            children = [
                self._follow(x, h) for h in sorted(self._across[x]) if bar[0] <= h <= bar[1]
            ]
        clade = frozenset().union(*children) or self.rows[self.at[y]]
        self.edges[clade] = Edge(colour, dashed, ring, children)
        return clade

    def _bar(self, x, y):
        joined = []
        for start, end in sorted(self._bars[x]):
            joined.append((joined.pop()[0] if joined and joined[-1][1] == start else start, end))
        return next((bar for bar in joined if bar[0] <= y <= bar[1]), None)

    def meetings(self):
        """The colours of a cut component and of the one it hangs from, or hangs next to."""
        pending = [(self.root, UNUSED)]
        while pending:
            clade, above = pending.pop()
            edge = self.edges[clade]
            if edge.ring and above != UNUSED:
                yield edge.colour, above
            children = [self.edges[child] for child in edge.children]
            for one, other in itertools.pairwise(children):
                if one.ring and other.ring:
                    yield one.colour, other.colour
            above = above if edge.colour == UNUSED else edge.colour
            pending += [(child, above) for child in edge.children]
