"""A rooted tree without branch lengths, light enough to keep by the thousand and to send away."""

from __future__ import annotations

import json
import sys
from hashlib import blake2b
from typing import NamedTuple

from rspr_verified.formats.labels import label_key
from rspr_verified.formats.parsed import NO_LENGTH, NO_SUPPORT, ParsedTree
from rspr_verified.trees.forest import NONE


class Topology(NamedTuple):
    """The fields of a `ParsedTree` on which a distance can depend."""

    labels: tuple[str, ...]
    arity: tuple[int, ...]
    literal: tuple[str, ...]
    wrapped: tuple[str, ...]

    @staticmethod
    def of(tree: ParsedTree) -> Topology:
        labels = tuple(map(sys.intern, tree.labels))
        literal = tuple(
            sorted(label for label in tree.literal.intersection(labels) if "_" in label)
        )
        return Topology(labels, tuple(tree.arity), literal, tuple(sorted(tree.wrapped)))

    def parsed(self, origin: str = "") -> ParsedTree:
        tree = ParsedTree(origin)
        tree.labels, tree.arity = list(self.labels), list(self.arity)
        tree.literal, tree.wrapped = set(self.literal), set(self.wrapped)
        tree.lengths, tree.offsets = [NO_LENGTH] * len(self.arity), [NONE] * len(self.arity)
        tree.supports = [NO_SUPPORT] * len(self.arity)
        return tree

    def is_binary(self) -> bool:
        return len(self.arity) == 2 * len(self.labels) - 1

    def polytomies(self, *, is_rooted: bool) -> int:
        """Where there is no root, three branches meet at the top."""
        count = sum([children > 2 for children in self.arity])
        return count - (not is_rooted and self.arity[-1] == 3)

    def digest(self, salt: object) -> str:
        """Equal only for trees that are written alike, the order of children included."""
        return _digest([self, salt] if salt else self)

    def canonical(self) -> tuple[str, str]:
        """Digests of the leaf set and of the shape, whatever the order of children. O(n log n).

        Call a subtree by the rank of its least label. Where subtrees meet, each name but the least
        is used for the last time, and records the least and the size of the union.
        """
        literal = set(self.literal)
        keys = [label_key(label, label in literal) for label in self.labels]
        rank = {key: index for index, key in enumerate(sorted(keys))}
        ranks = map(rank.__getitem__, keys)
        records = [(NONE, 0)] * len(keys)
        waiting: list[tuple[int, int]] = []
        for children in self.arity:
            if children == 0:
                waiting.append((next(ranks), 1))
                continue
            met = waiting[-children:]
            union = min(met)[0], sum([size for _, size in met])
            for name, _ in met:
                if name != union[0]:
                    records[name] = union
            waiting[-children:] = [union]
        return _digest(list(rank)), _digest(records)


def _digest(value: object) -> str:
    return blake2b(json.dumps(value).encode(), digest_size=16).hexdigest()
