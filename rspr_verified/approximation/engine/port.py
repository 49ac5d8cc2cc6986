"""An overlapping stopper with a port (Lemma 6.11)."""

from __future__ import annotations

from rspr_verified.approximation.engine.keys import climb, robust_key, united
from rspr_verified.approximation.engine.overlap import Overlap
from rspr_verified.approximation.engine.scene import Scene, good_cut
from rspr_verified.approximation.engine.skeleton import skeleton_of
from rspr_verified.approximation.records import Method, Rule, Site, StageCut


def port(scene: Scene, site: Site, overlap: Overlap) -> StageCut:
    """A fair key on X1 that cuts off the X2-port, and a fair robust key under the port."""
    vertex, side = overlap.ports[scene.chooser.index(len(overlap.ports))]
    reach = scene.chooser.reach
    around = skeleton_of(scene, overlap.sides[1 - side], reach)
    under = [leaf for leaf in overlap.sides[side] if scene.ancestry.contains(vertex, leaf)]
    parts = (
        climb(scene, around, vertex).finish(Method.CLIMB),
        robust_key(scene, skeleton_of(scene, under, reach)),
    )
    key = united(parts)
    return good_cut(Rule.PORT, site, key.cut, key, parts, {"port": vertex})
