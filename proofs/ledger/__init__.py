"""A computed verdict on each claim of the paper. `docs/paper-checks.md` has the method."""
