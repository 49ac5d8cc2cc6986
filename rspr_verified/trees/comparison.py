"""Trees of any degree on the same labelled leaves, and what is asked of them."""

from __future__ import annotations

from collections.abc import Sequence

from rspr_verified.trees.instance import Instance, labelled
from rspr_verified.trees.shape import Shape


class Comparison:
    """Two or more trees whose leaf i is `labels[i]`. An `Instance` is the paper's binary case.

    With `root`, each tree counts as having the root leaf, whose number is `len(labels)`. With
    `best_root` there are two trees, and where the second is rooted as written means nothing.
    """

    def __init__(
        self, labels: Sequence[str], shapes: Sequence[Shape], root: bool, best_root: bool = False
    ) -> None:
        self.labels = tuple(labels)
        self.shapes = tuple(shapes)
        self.root = root
        self.best_root = best_root

    def __reduce__(
        self,
    ) -> tuple[type[Comparison], tuple[tuple[str, ...], tuple[Shape, ...], bool, bool]]:
        return Comparison, (self.labels, self.shapes, self.root, self.best_root)

    def is_binary_pair(self) -> bool:
        """Whether this is an `Instance`: two rooted binary trees."""
        binary = all(shape.is_binary() for shape in self.shapes)
        return binary and len(self.shapes) == 2 and not self.best_root

    def instance(self) -> Instance:
        """The same question as an `Instance`, if `is_binary_pair`."""
        first, second = self.shapes
        return Instance(self.labels, first.binary(), second.binary(), self.root)

    def with_root_leaves(self) -> list[Shape]:
        """The trees, each with the root leaf if the comparison has one."""
        return [shape.with_root_leaf() if self.root else shape for shape in self.shapes]

    def labelled(self, components: list[list[int]]) -> list[list[str]]:
        return labelled(self.labels, self.root, components)
