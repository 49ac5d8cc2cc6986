"""A TF-pair together with its leaf labels and its root convention."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from rspr_verified.trees.forest import NONE, Forest
from rspr_verified.trees.pair import Pair
from rspr_verified.trees.tree import newick_names


class Instance:
    """What a user asks about: `pair` has no absent vertex, and its leaf i is `labels[i]`.

    With `root`, `pair` has one more leaf, the root leaf. Its number is `len(labels)` and it has no
    label, so it cannot collide with one.
    """

    def __init__(
        self,
        labels: Sequence[str],
        first: Forest,
        second: Forest,
        root: bool,
        numbered: Pair | None = None,
    ) -> None:
        """`first` is a tree. `second` is a tree too, or without `root` any forest.

        `numbered` is `pair` in a certificate's numbering, if the caller has made it already.
        """
        self.labels = tuple(labels)
        self.first = first
        self.second = second
        self.root = root
        self.is_numbered = numbered is not None
        if numbered is not None:
            self.pair = numbered
        elif root:
            self.pair = Pair(with_root_leaf(first), with_root_leaf(second))
        else:
            self.pair = Pair(first, second)

    def __reduce__(self) -> tuple[type[Instance], tuple[tuple[str, ...], Forest, Forest, bool]]:
        return Instance, (self.labels, self.first, self.second, self.root)

    def labelled(self, components: list[list[int]]) -> list[list[str]]:
        return labelled(self.labels, self.root, components)

    def newick_names(self) -> list[str]:
        """A Newick name for each leaf of `pair`, with a fresh one for the root leaf."""
        names = newick_names(self.labels)
        if self.root:
            taken, fresh = set(self.labels), "ROOT"
            while fresh in taken:
                fresh += "0"
            names.append(fresh)
        return names


def labelled(labels: tuple[str, ...], root: bool, components: list[list[int]]) -> list[list[str]]:
    """A forest as users see it: in the order of `labels`, the root leaf's component first."""
    root_leaf = len(labels)
    ordered = sorted([sorted(component) for component in components])
    if root:
        ordered.sort(key=lambda component: component[-1] != root_leaf)
    return [[labels[leaf] for leaf in component if leaf != root_leaf] for component in ordered]


def with_root_leaf(tree: Forest) -> Forest:
    """A tree with no absent vertex under a new root, whose other child is a new last leaf."""
    count = tree.leaf_count
    # Room for a vertex numbered `count`. The last entry is where `NONE` looks itself up. Typed as
    # `Any`, the entries are shared by the three arrays, where compiled code would box each anew.
    number: list[Any] = [*range(count), *range(count + 1, len(tree.parent) + 1), NONE]
    left = [NONE] * (count + 1) + [number[vertex] for vertex in tree.left[count:]]
    right = [NONE] * (count + 1) + [number[vertex] for vertex in tree.right[count:]]
    parent = [number[vertex] for vertex in tree.parent]
    parent.insert(count, NONE)
    result = Forest(count + 1, left, right, parent)
    result.join(len(result.parent) - 1 if count > 1 else 0, count)
    return result
