"""From a site to its cut."""

from __future__ import annotations

from rspr_verified.engine.apart import root_or_disconnected
from rspr_verified.engine.chooser import Chooser
from rspr_verified.engine.dangle import dangle
from rspr_verified.engine.juncture import juncture
from rspr_verified.engine.optimal import step_1, step_2
from rspr_verified.engine.overlap import Overlap
from rspr_verified.engine.port import port
from rspr_verified.engine.scene import Scene
from rspr_verified.engine.semi_close import semi_close
from rspr_verified.records import Site, SiteKind, StageCut
from rspr_verified.trees.pair import Pair


def cut_at(pair: Pair, site: Site, chooser: Chooser, as_printed: bool = False) -> StageCut:
    """The cut at one site of a reduced pair. The pair is left as it was."""
    return cut_in(Scene(pair, chooser, as_printed), site)


def cut_in(scene: Scene, site: Site) -> StageCut:
    kind = site.kind
    if kind is SiteKind.STEP_1:
        return step_1(scene, site)
    if kind is SiteKind.STEP_2:
        return step_2(scene, site)
    if kind is SiteKind.SEMI_CLOSE:
        return semi_close(scene, site)
    if kind is not SiteKind.OVERLAPPING:
        return root_or_disconnected(scene, site)
    overlap = Overlap(scene, site.vertex)
    if overlap.ports:
        return port(scene, site, overlap)
    if overlap.dangles():
        return dangle(scene, site, overlap)
    return juncture(scene, site, overlap)
