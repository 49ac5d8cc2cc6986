"""Root and disconnected stoppers (Lemma 6.5)."""

from __future__ import annotations

from rspr_verified.approximation.engine.keys import climb, united
from rspr_verified.approximation.engine.scene import Scene, good_cut
from rspr_verified.approximation.engine.skeleton import skeleton_of
from rspr_verified.approximation.records import Construction, Method, Rule, Site, SiteKind, StageCut


def root_or_disconnected(scene: Scene, site: Site) -> StageCut:
    """The fair keys of the stopper's two children make a good key, with no further edge."""
    tree = scene.tree
    parts = (_fair_key(scene, tree.left[site.vertex]), _fair_key(scene, tree.right[site.vertex]))
    key = united(parts)
    rule = Rule.ROOT if site.kind is SiteKind.ROOT else Rule.DISCONNECTED
    return good_cut(rule, site, key.cut, key, parts, {})


def _fair_key(scene: Scene, child: int) -> Construction:
    skeleton = skeleton_of(scene, scene.tree.leaves_under(child), scene.chooser.reach)
    return climb(scene, skeleton).finish(Method.CLIMB)
