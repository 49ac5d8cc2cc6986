"""The public functions. Each imports the engine, the solver or the checker only when it runs."""

from rspr_verified.api.distances import agreement_forest, approximate, exact
from rspr_verified.api.reading import read_tree, read_trees
from rspr_verified.api.verifying import verify

__all__ = ["agreement_forest", "approximate", "exact", "read_tree", "read_trees", "verify"]
