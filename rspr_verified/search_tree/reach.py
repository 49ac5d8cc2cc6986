"""The limit that keeps every exponential search from hanging."""

from rspr_verified.errors import RsprError


class OutOfReach(RsprError):
    """A search would be too large. Limits count steps, so every machine refuses the same input."""
