"""The claims of the paper as checks that can fail. `python -m proofs` prints the verdicts."""

from rspr_verified.runtime.former_names import keep_former_names

keep_former_names(
    __name__,
    {
        "brute_force": "exhaustive.brute_force",
        "enumeration": "exhaustive.enumeration",
        "harnesses": "crosshair",
    },
)
