"""The targets of `python -m fuzz.coverage`."""
