"""Each rule's bound on every skeleton, for any number of pendant edges and any free choice.

Every edge of a skeleton gets three pendant edges, unless the rule says what hangs there, and ẽ may
be any edge that touches its fork. `docs/paper-checks.md` says why this covers every larger pair.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations, islice, product
from typing import Final, NamedTuple

from proofs.exhaustive.enumeration import forest_of
from proofs.exhaustive.findings import FAILURE, Findings
from proofs.exhaustive.skeletons import (
    Structure,
    clusters_of,
    consistent_skeletons,
    embeddings,
    overlapping_skeletons,
    root_choices,
    sides_of,
    spread,
    with_pendants,
)
from proofs.exhaustive.traces import Masks, Trace, TraceGrowth, traces
from rspr_verified.trees.forest import Forest
from rspr_verified.trees.pair import Pair

ENOUGH_PENDANTS: Final = 3
PRINTED: Final = "semi-close-as-printed"
PRINTED_BOUND: Final = "printed: the bound of Lemma 6.7 fails"


class BoundClaim(NamedTuple):
    """The edges `fixed`, with one edge from each mask of `options`, add at most `most` blocks."""

    name: str
    clade: Forest
    masks: Masks
    fixed: list[int]
    options: list[int]
    most: int
    merged_at: int | None = None
    """The top v of a close stopper. A block that owns v and leaves X can keep x1 and x2."""


def check_claim(claim: BoundClaim, findings: Findings) -> None:
    paths = traces(claim.clade, claim.masks)
    growth = TraceGrowth(claim.masks, claim.fixed, claim.options)
    worst = max(growth.at_most(path.blocks) - _kept(claim, path) for path in paths)
    findings.counts["claims"] += 1
    findings.counts["paths"] += len(paths)
    findings.counts[f"bound {claim.name}"] += 1
    if worst > claim.most:
        pair, _ = next(embeddings(claim.clade, claim.masks.forest))
        detail = f"{claim.name}: a growth of {worst} where {claim.most} is allowed"
        findings.find(PRINTED_BOUND if claim.name == PRINTED else FAILURE, pair, detail)


def _kept(claim: BoundClaim, path: Trace) -> bool:
    return (
        claim.merged_at is not None
        and claim.masks.lowest_common_ancestor(path.survivor) == claim.merged_at
        and any(block & path.survivor and block != path.survivor for block in path.blocks)
    )


def claims(leaves: int, *, part: int = 0, parts: int = 1) -> Iterator[BoundClaim]:
    """What the rules rest on at a stopper above `leaves` leaves, or one share of it."""
    for skeleton in islice(consistent_skeletons(leaves), part, None, parts):
        yield from _fair(skeleton)
        yield from _scattered(skeleton)
        if leaves > 2:
            yield from _semi_close(skeleton)
    for skeleton in islice(overlapping_skeletons(leaves), part, None, parts):
        yield from _overlapping(skeleton)
    if leaves == 4 and part == 0:
        yield _two_cross()


def _saturated(skeleton: Forest, exactly: Mapping[int, int]) -> tuple[Structure, Masks]:
    counts = {edge: exactly.get(edge, ENOUGH_PENDANTS) for edge in skeleton.vertices()}
    structure = with_pendants(skeleton, counts)
    return structure, Masks(structure.forest)


def _options(masks: Masks, leaves: int, but: Iterable[int] = ()) -> list[int]:
    skipped = set(but)
    return [masks.touching(fork, leaves) for fork in masks.forks(leaves) if fork not in skipped]


def _members(leaves: int) -> list[int]:
    return [leaf for leaf in range(leaves.bit_length()) if leaves >> leaf & 1]


def _fair(skeleton: Pair) -> Iterator[BoundClaim]:
    """The key on X1 at a juncture, and at a dangling leaf whose sibling is a leaf."""
    _, masks = _saturated(skeleton.forest, {})
    leaves = skeleton.leaves()
    options = _options(masks, (1 << len(leaves)) - 1)
    yield BoundClaim("fair", skeleton.tree, masks, leaves, options, len(leaves))


def _scattered(skeleton: Pair) -> Iterator[BoundClaim]:
    """Lemma 6.9 on every forest cut from the clade. Root and disconnected stoppers are cases."""
    tree = skeleton.tree
    forests, pending = {}, [tree]
    while pending:
        forest = pending.pop()
        components = frozenset(map(frozenset, forest.components()))
        if components not in forests:
            forests[components] = forest
            pending += [forest.without([edge]) for edge in forest.vertices()]
    halves = {frozenset(_members(side)) for side in sides_of(tree)}
    for components, forest in forests.items():
        for above in root_choices(forest, ENOUGH_PENDANTS):
            opened = sum(map(bool, above.values()))
            if opened == 1:
                continue
            _, masks = _saturated(forest, above)
            roots = masks.forest.roots()
            fixed = [leaf for leaf in tree.leaves() if leaf not in roots]
            options = _options(masks, (1 << tree.leaf_count) - 1, roots)
            disconnected = opened == 2 and components == halves
            name = "root" if len(components) == 1 else "disconnected" if disconnected else "6.9"
            yield BoundClaim(name, tree, masks, fixed, options, (len(fixed) + len(options)) // 2)


def _overlapping(skeleton: Pair) -> Iterator[BoundClaim]:
    tree, forest = skeleton.tree, skeleton.forest
    clusters = clusters_of(forest)
    structure, masks = _saturated(forest, {})
    for first, edge in product(sides_of(tree), forest.vertices()[:-1]):
        under, above = clusters[edge], clusters[forest.parent[edge]]
        if under & first or not 0 != above & first != first:
            continue
        port = structure.top[edge]
        options = _options(masks, first, [_fork_above(masks, port, first)]) + _options(masks, under)
        fixed = [*_members(first | under), port]
        yield BoundClaim("port", tree, masks, fixed, options, (len(fixed) + len(options)) // 2)
        if first.bit_count() == tree.leaf_count - 1:
            _, near = _saturated(forest, {edge: 0})
            options = _options(near, first, [_fork_above(near, edge, first)])
            fixed = [*tree.leaves(), near.forest.parent[edge]]
            yield BoundClaim("dangle", tree, near, fixed, options, first.bit_count())


def _fork_above(masks: Masks, vertex: int, leaves: int) -> int:
    under = masks.clusters[vertex]
    return min(fork for fork in masks.forks(leaves) if masks.clusters[fork] & under)


def _two_cross() -> BoundClaim:
    # The four leaves need not be a clade, so only their two cherries are picked.
    cherries = forest_of(4, (0b0011, 0b1100))
    _, masks = _saturated(forest_of(4, (0b0101, 0b1010, 0b1111)), dict.fromkeys(range(4), 0))
    return BoundClaim("two-cross", cherries, masks, [0, 1, 2, 3], [], 2)


def _semi_close(skeleton: Pair) -> Iterator[BoundClaim]:
    """B with e_F(x1) and e_F(x2) is normal, and joining x1 to x2 afterwards saves one block."""
    tree, forest = skeleton.tree, skeleton.forest
    root, bare = forest.roots()[0], Masks(forest)
    for ends in combinations(tree.leaves(), 2):
        path = bare.path(*ends)
        if bare.lowest_common_ancestor(1 << ends[0] | 1 << ends[1]) != root:
            continue
        for exclusive, above in product(spread(path, 2), root_choices(forest, ENOUGH_PENDANTS)):
            counts = dict.fromkeys(path, 0) | Counter(exclusive) | above
            structure, masks = _saturated(forest, counts)
            top = structure.bottom[root]
            on_path = {structure.bottom[forest.parent[edge]] for edge in path}
            options = _options(masks, (1 << tree.leaf_count) - 1, on_path)
            fixed = tree.leaves() + masks.pendants(1 << ends[0], 1 << ends[1])
            for name, extra in _semi_close_forms(len(exclusive), above[root]):
                most = (len(fixed) + len(options) + extra) // 2
                merged_at = None if extra else top
                yield BoundClaim(name, tree, masks, fixed + [top] * extra, options, most, merged_at)


def _semi_close_forms(exclusive: int, above: int) -> list[tuple[str, bool]]:
    """The rules that apply, each with whether it cuts the edge entering v."""
    if not exclusive:
        return [("close", False)]
    if not above:
        return [("semi-close-at-root", False)]
    return [(PRINTED, False), ("semi-close", True)] if exclusive == 1 else [(PRINTED, False)]
