"""Rounds of guided search on many workers, journalled, summed and reported."""
