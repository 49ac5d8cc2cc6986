"""Distances among many trees. `docs/matrix.md` is the manual."""

from rspr_verified.batch.api import matrix
from rspr_verified.batch.result import Matrix

__all__ = ["Matrix", "matrix"]
