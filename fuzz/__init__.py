"""Fuzzing of the engine, the exact solver and the readers. `docs/fuzzing.md` has the method."""

from rspr_verified.runtime.former_names import keep_former_names

keep_former_names(
    __name__,
    {
        "edits": "rspr_verified.testing.edits",
        "external": "search.external",
        "faults": "mutants.catalogue",
        "generators": "rspr_verified.testing.generators",
        "planting": "rspr_verified.testing.planting",
        "pool": "rspr_verified.testing.pool",
        "settings": "search.settings",
        "shrinking": "search.shrinking",
        "strategies": "search.strategies rspr_verified.testing.forest_strategies",
        "tally": "search.totals",
    },
)
