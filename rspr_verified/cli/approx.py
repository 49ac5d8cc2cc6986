"""`rspr-verified approx`."""

from __future__ import annotations

import argparse
from typing import Final

from rspr_verified.api.distances import approximate_loaded
from rspr_verified.cli import options, report
from rspr_verified.results import Result

DESCRIPTION: Final = """\
Bounds on the rSPR distance and an agreement forest, by the repaired algorithm of
Chen, Machida and Wang:  lower <= distance <= upper <= 2 * lower.
With --no-root, the components of a forest may stand in place of the second tree."""

EXAMPLES: Final = """
rspr-verified approx species.nwk gene.nwk
rspr-verified approx pair.nwk --check contracts --trace
rspr-verified approx pair.nwk --outgroup Gallus,Anolis --shared-leaves --json
echo '((a,b),c); ((a,c),b);' | rspr-verified approx - --moves
"""

_CHECKED: Final = {
    "off": "see --check to test each step",
    "contracts": "every contract held",
    "exact": "every contract and exact check held",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_trees(parser)
    parser.add_argument(
        "--check",
        choices=list(_CHECKED),
        default="off",
        help="contracts: check every condition of the proof at run time; exact: also check each "
        "cut against exact distances (default: off; the forest is always validated)",
    )
    parser.add_argument(
        "--as-printed",
        action="store_true",
        help="run the paper's algorithm without its repair; it carries no guarantee",
    )
    parser.add_argument("--trace", action="store_true", help="show each step's rule and cut")
    options.add_reading(parser, best_root=False)
    report.add_output(parser)


def run(arguments: argparse.Namespace) -> int:
    result = approximate_loaded(
        report.load_for_output(arguments, binary=True),
        check=arguments.check,
        as_printed=arguments.as_printed,
        trace=arguments.trace,
    )
    report.show(result, arguments, _remarks(result, arguments.check))
    return 0


def _remarks(result: Result, check: str) -> list[str]:
    if result.guaranteed:
        lines = [f"  at least {result.lower}: proved by the 2-approximation; {_CHECKED[check]}"]
    else:
        lines = [
            f"  at least {result.lower}: from the algorithm as printed, which carries no guarantee"
        ]
    lines.append(report.upper_remark(result))
    if result.rejoined:
        lines.append(
            f"  The steps made {report.counted(result.upper + result.rejoined, 'cut')}; "
            f"rejoining components afterwards saved {result.rejoined:,}."
        )
    return lines
