"""From a site to its cut."""

from __future__ import annotations

from rspr_verified.approximation.engine.chooser import Chooser
from rspr_verified.approximation.engine.context import StageContext
from rspr_verified.approximation.engine.dangle import dangle
from rspr_verified.approximation.engine.juncture import juncture
from rspr_verified.approximation.engine.optimal import step_1, step_2
from rspr_verified.approximation.engine.overlap import OverlapLayout
from rspr_verified.approximation.engine.port import port
from rspr_verified.approximation.engine.root_or_disconnected import root_or_disconnected
from rspr_verified.approximation.engine.semi_close import semi_close
from rspr_verified.approximation.records import Site, SiteKind, StageCut
from rspr_verified.trees.pair import Pair


def cut_at(pair: Pair, site: Site, chooser: Chooser, as_printed: bool = False) -> StageCut:
    """The cut at one site of a reduced pair. The pair is left as it was."""
    return cut_in(StageContext(pair, chooser, as_printed), site)


def cut_in(context: StageContext, site: Site) -> StageCut:
    kind = site.kind
    if kind is SiteKind.STEP_1:
        return step_1(context, site)
    if kind is SiteKind.STEP_2:
        return step_2(context, site)
    if kind is SiteKind.SEMI_CLOSE:
        return semi_close(context, site)
    if kind is not SiteKind.OVERLAPPING:
        return root_or_disconnected(context, site)
    return cut_at_overlap(context, site, OverlapLayout(context, site.vertex))


def cut_at_overlap(context: StageContext, site: Site, overlap: OverlapLayout) -> StageCut:
    if overlap.ports:
        return port(context, site, overlap)
    if overlap.dangles():
        return dangle(context, site, overlap)
    return juncture(context, site, overlap)
