"""Planted faults, which show that a campaign can fail."""
