"""Agreement forests of any number of binary trees, from the definition. For up to 10 leaves.

Sets of leaves are sets of bits. This shares no code with the solver or the checker.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rspr_verified.trees.forest import Forest

Edges = frozenset[tuple[int, int]]
"""Edges, each as the number of its tree and its lower end."""


def fewest_components(trees: Sequence[Forest]) -> int:
    return min(len(blocks) for blocks, _ in agreement_forests(trees))


def agreement_forests(trees: Sequence[Forest]) -> Iterator[tuple[list[int], Edges]]:
    """Every agreement forest, with the edges that its blocks use."""
    used_by = agreeing_blocks(trees)
    pending: list[tuple[int, list[int], Edges]] = [
        ((1 << trees[0].leaf_count) - 1, [], frozenset())
    ]
    while pending:
        left, blocks, used = pending.pop()
        if not left:
            yield blocks, used
        for block, edges in used_by.items():
            if block & left == block and block & left & -left and not edges & used:
                pending.append((left ^ block, [*blocks, block], used | edges))


def agreeing_blocks(trees: Sequence[Forest]) -> dict[int, Edges]:
    """The sets of leaves that have the same clades in every tree, and the edges that each uses."""
    clades = [
        [sum(1 << leaf for leaf in tree.leaves_under(top)) for top in tree.vertices()]
        for tree in trees
    ]
    return {
        block: frozenset(
            (index, vertex)
            for index, tree in enumerate(clades)
            for vertex, clade in enumerate(tree)
            if clade & block not in (0, block)
        )
        for block in range(1, 1 << trees[0].leaf_count)
        if len({frozenset(clade & block for clade in tree) | {0} for tree in clades}) == 1
    }
