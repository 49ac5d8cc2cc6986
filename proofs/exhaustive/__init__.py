"""Checks of every small pair and every small stopper. `docs/exhaustive.md` has the method."""
