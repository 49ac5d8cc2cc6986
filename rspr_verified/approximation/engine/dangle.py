"""An overlapping stopper one of whose sides is a single leaf x2 that dangles (Lemma 6.12)."""

from __future__ import annotations

from rspr_verified.approximation.engine.keys import KeyBuilder, climb, united
from rspr_verified.approximation.engine.overlap import Overlap
from rspr_verified.approximation.engine.scene import Scene, good_cut
from rspr_verified.approximation.engine.skeleton import Skeleton, skeleton_of
from rspr_verified.approximation.records import Construction, Method, Rule, Site, StageCut


def dangle(scene: Scene, site: Site, overlap: Overlap) -> StageCut:
    """A fair key on X1 that holds ê = e_F(x2), made good by the edge entering x2's parent u."""
    side = 0 if len(overlap.sides[0]) == 1 else 1
    leaf = overlap.sides[side][0]
    skeleton = skeleton_of(scene, overlap.sides[1 - side], scene.chooser.reach)
    above, sibling = scene.forest.parent[leaf], scene.forest.sibling(leaf)
    if scene.forest.is_leaf(sibling):
        part = climb(scene, skeleton, leaf).finish(Method.CLIMB)
        edges = rejoined(part.key.cut, sibling, leaf, above)
        landmarks = {"x1": sibling, "x2": leaf, "u": above}
        return good_cut(Rule.DANGLE_SIBLINGS, site, edges, None, (part,), landmarks)
    parts = (_key_around(scene, skeleton, leaf, above),)
    key = united(parts, above)
    return good_cut(Rule.DANGLE, site, key.cut, key, parts, {"x2": leaf, "u": above})


def rejoined(edges: tuple[int, ...], first: int, second: int, above: int) -> tuple[int, ...]:
    """A cut one edge smaller, which keeps two sibling leaves that it isolated together."""
    return (*[edge for edge in edges if edge != first and edge != second], above)


def _key_around(scene: Scene, skeleton: Skeleton, leaf: int, above: int) -> Construction:
    builder = KeyBuilder(scene, skeleton)
    passed = False
    for fork in skeleton.forks:
        if not scene.ancestry.contains(fork.vertex, leaf):
            builder.add_robustly(fork)
        elif not passed:
            passed = True
            if scene.as_printed:
                builder.add(fork, leaf)
            else:
                builder.add(fork, leaf, also_cut=above)
        elif scene.as_printed:
            # τ must add e_F(u), so κ may not hold it yet.
            allowed = [edge for edge in builder.robust_way(fork) if edge != above]
            builder.add(fork, scene.chooser.pick(allowed))
        else:
            # The repair: with e_F(u) cut, the robust way could leave a component without a leaf.
            allowed = builder.candidates(fork)
            builder.add(fork, fork.vertex if len(allowed) == 1 else scene.chooser.pick(allowed))
    return builder.finish(Method.DANGLE)
