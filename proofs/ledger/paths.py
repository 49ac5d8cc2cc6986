"""The nodes and edges of all the search trees on some leaves at once. A node is C(ϖ), as bits."""

from __future__ import annotations

from rspr_verified.search_tree.region import Region


def nodes(region: Region, start: int = 0) -> list[int]:
    """The nodes at or below `start` in any search tree."""
    found = {start}
    pending = [start]
    while pending:
        cut = pending.pop()
        children = {cut | way for pick in region.picks(cut) for way in pick.ways} - found
        found |= children
        pending += children
    return sorted(found)


def ends(region: Region, start: int = 0) -> list[int]:
    """C(P) for each root-leaf path P through `start` of any search tree."""
    return [cut for cut in nodes(region, start) if not region.picks(cut)]
