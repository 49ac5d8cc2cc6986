"""Checks the forest that another solver wrote, as one tree for each component."""

from __future__ import annotations

from collections.abc import Sequence

from rspr_verified.certificate.agreement import Agreement
from rspr_verified.certificate.checker import Verified, leaf_numbers
from rspr_verified.errors import CertificateError
from rspr_verified.trees.forest import Forest
from rspr_verified.trees.instance import Instance
from rspr_verified.trees.tree import Tree


def check_forest(instance: Instance, components: Sequence[Tree]) -> Verified:
    """The upper bound that the components prove. Otherwise raise `CertificateError`.

    Each must be written in the shape that it has in the trees. The root leaf, which no file names,
    joins a component that can take it, and otherwise stands alone. Linear time.
    """
    unrooted = Instance(instance.labels, instance.first, instance.second, False)
    numbers = leaf_numbers(instance, [label for tree in components for label in tree.labels])
    remaining = iter(numbers)
    leaves = [[next(remaining) for _ in tree.labels] for tree in components]
    agreement = Agreement(unrooted, leaves)
    agreement.follow(_as_forest(len(numbers), components, leaves), "the forest as written", True)
    if instance.root:
        hosts = _uncovered(instance.first, agreement) & _uncovered(instance.second, agreement)
        host = leaves.pop(min(hosts)) if hosts else []
        leaves = [[*host, len(numbers)], *leaves]
        Agreement(instance, leaves)
    return Verified(0, len(leaves) - len(instance.pair.forest.roots()), leaves)


def _as_forest(leaf_count: int, components: Sequence[Tree], leaves: list[list[int]]) -> Forest:
    forest = Forest.from_joins(leaf_count, [])
    for tree, numbers in zip(components, leaves, strict=True):
        shape, copies = tree.shape, numbers.copy()
        if not isinstance(shape, Forest):
            raise CertificateError("a component of the forest is not binary")
        for vertex in range(shape.leaf_count, len(shape.parent)):
            copies.append(forest.join(copies[shape.left[vertex]], copies[shape.right[vertex]]))
    return forest


def _uncovered(tree: Forest, agreement: Agreement) -> set[int]:
    """The components that no other component separates from the root of `tree`."""
    sizes = [len(component) for component in agreement.components]
    owner = agreement.owner.copy()
    below = [1] * len(owner)
    for vertex in range(len(owner), len(tree.parent)):
        children = (tree.left[vertex], tree.right[vertex])
        rising = [child for child in children if 0 < below[child] < sizes[owner[child]]]
        owner.append(owner[rising[0]] if rising else 0)
        below.append(sum([below[child] for child in rising]))
    found: set[int] = set()
    pending = tree.roots()
    while pending:
        vertex = pending.pop()
        if below[vertex]:
            found.add(owner[vertex])
        else:
            pending += (tree.left[vertex], tree.right[vertex])
    return found
