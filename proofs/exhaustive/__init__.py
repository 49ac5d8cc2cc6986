"""Checks of every small pair and every small stopper. `docs/paper-checks.md` has the method."""
