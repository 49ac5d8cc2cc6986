"""A computed verdict on each claim of the paper. `docs/ledger.md` has results and method."""
