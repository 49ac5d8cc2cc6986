"""From a site to its cut."""

from __future__ import annotations

from rspr_verified.approximation.engine.apart import root_or_disconnected
from rspr_verified.approximation.engine.chooser import Chooser
from rspr_verified.approximation.engine.dangle import dangle
from rspr_verified.approximation.engine.juncture import juncture
from rspr_verified.approximation.engine.optimal import step_1, step_2
from rspr_verified.approximation.engine.overlap import Overlap
from rspr_verified.approximation.engine.port import port
from rspr_verified.approximation.engine.scene import Scene
from rspr_verified.approximation.engine.semi_close import semi_close
from rspr_verified.approximation.records import Site, SiteKind, StageCut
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
