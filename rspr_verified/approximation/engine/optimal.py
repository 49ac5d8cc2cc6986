"""Steps 1 and 2: single edges that some smallest agreement cut holds."""

from __future__ import annotations

from rspr_verified.approximation.engine.scene import Scene, good_cut
from rspr_verified.approximation.engine.skeleton import path_edges
from rspr_verified.approximation.records import Key, Rule, Site, SiteKind, StageCut
from rspr_verified.trees.forest import NONE, Forest


def optimal_site(scene: Scene, leaf: int) -> Site | None:
    """A site of step 1, or else of step 2, whose sibling pair holds `leaf`."""
    return step_1_site(scene, leaf) or step_2_site(scene, leaf)


def step_1_site(scene: Scene, leaf: int) -> Site | None:
    partner = _sibling_leaf(scene.tree, leaf)
    if partner == NONE or _only_pendant(scene.forest, leaf, partner) == NONE:
        return None
    return Site(SiteKind.STEP_1, scene.tree.parent[leaf])


def step_2_site(scene: Scene, leaf: int) -> Site | None:
    partner = _sibling_leaf(scene.forest, leaf)
    between = NONE if partner == NONE else _only_pendant(scene.tree, leaf, partner)
    if between == NONE or not scene.tree.is_leaf(between):
        return None
    return Site(SiteKind.STEP_2, between)


def step_1(scene: Scene, site: Site) -> StageCut:
    """Cut the one edge of D_F(x1, x2), for sibling leaves x1 and x2 of T."""
    first, second = scene.tree.left[site.vertex], scene.tree.right[site.vertex]
    edges = (_only_pendant(scene.forest, first, second),)
    key = Key((first, second), edges, path_edges(scene.forest, first, second))
    return good_cut(Rule.STEP_1, site, edges, key, (), {"x1": first, "x2": second})


def step_2(scene: Scene, site: Site) -> StageCut:
    """Cut off the leaf x3, which is all that parts the siblings x1 and x2 of F in T."""
    tree, between = scene.tree, site.vertex
    landmarks = {
        "x1": tree.sibling(between),
        "x2": tree.sibling(tree.parent[between]),
        "x3": between,
    }
    return good_cut(Rule.STEP_2, site, (between,), None, (), landmarks)


def _sibling_leaf(forest: Forest, leaf: int) -> int:
    if forest.parent[leaf] < 0:
        return NONE
    sibling = forest.sibling(leaf)
    return sibling if forest.is_leaf(sibling) else NONE


def _only_pendant(forest: Forest, first: int, second: int) -> int:
    """The edge of D(first, second) if there is exactly one, or `NONE`. Neither leaf is a root."""
    parent = forest.parent
    if parent[parent[first]] == parent[second]:
        return forest.sibling(first)
    if parent[parent[second]] == parent[first]:
        return forest.sibling(second)
    return NONE
