"""Search trees and the lower bounds of keys (Sections 4 and 5 of the paper)."""

from rspr_verified.search_tree.distance import search_distance
from rspr_verified.search_tree.reach import OutOfReach

__all__ = ["OutOfReach", "search_distance"]
