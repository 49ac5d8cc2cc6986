"""A rooted tree with labelled leaves: the package's own tree object."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Final

from rspr_verified.trees.forest import Forest
from rspr_verified.trees.shape import Shape

_PLAIN_LABEL: Final = re.compile(
    r"""[^\s()\[\]{}<>'",:;=#\\\x00-\x1f\x7f-\x9f\u2018\u201c\u200b\ufeff]+"""
)


def quote_label(label: str) -> str:
    """A label as Newick writes it."""
    if _PLAIN_LABEL.fullmatch(label):
        return label
    return "'" + label.replace("'", "''") + "'"


def newick_names(labels: Sequence[str]) -> list[str]:
    """The labels of one tree in Newick. A bare a_b reads as 'a b', so beside that it is quoted."""
    taken = set(labels)
    names = [quote_label(label) for label in labels]
    return [
        f"'{name}'" if "_" in name and name.replace("_", " ") in taken else name for name in names
    ]


class Tree:
    """A rooted tree, without branch lengths. `read_tree` makes one.

    Attributes:
        labels: The labels of the leaves.
        shape: The topology, whose leaf i is `labels[i]`. It is a `Forest` with no absent vertex
            if the tree is binary, and otherwise a `Shape`.
        name: The tree's name in its file, or an empty string.
    """

    def __init__(self, labels: Sequence[str], shape: Forest | Shape, name: str = "") -> None:
        self.labels = tuple(labels)
        self.shape = shape
        self.name = name

    def __reduce__(self) -> tuple[type[Tree], tuple[tuple[str, ...], Forest | Shape, str]]:
        return Tree, (self.labels, self.shape, self.name)

    def __repr__(self) -> str:
        return f"<Tree with {len(self.labels)} leaves>"

    def newick(self) -> str:
        """The topology in Newick. A root of three or more children is marked [&R], to stay one."""
        is_wide = isinstance(self.shape, Shape) and len(self.shape.children[-1]) > 2
        return "[&R] " * is_wide + self.shape.newick(newick_names(self.labels))
