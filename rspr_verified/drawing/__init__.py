"""Tanglegrams in SVG. `docs/drawing.md` says how to read one."""

from typing import Final

from rspr_verified.drawing.header import remarks_on
from rspr_verified.drawing.picture import TITLES, tanglegram

__all__ = ["NOTEBOOK_LEAVES", "TITLES", "remarks_on", "tanglegram"]

NOTEBOOK_LEAVES: Final = 1000
"""A result with more leaves does not draw itself unasked."""
