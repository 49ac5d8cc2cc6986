"""`python -m benchmarks`: print the measurements as a Markdown table."""

from __future__ import annotations

import argparse
import shutil
import tempfile
from pathlib import Path

from benchmarks import approx, exact, genes, matrix
from rspr_verified.runtime.version import is_compiled

GROUPS = {
    "large": approx.large,
    "growth": approx.growth,
    "contracts": approx.contracts,
    "quality": approx.quality,
    "pace": exact.pace,
    "random": exact.random_pairs,
    "limited": exact.time_limited,
    "stopping": exact.stopping,
    "matrix": matrix.mammals,
    "genes": genes.rows,
    "start": approx.start,
}
VERDICTS = {True: "met", False: "**missed**", None: ""}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--rspr", metavar="PATH", help="the rspr program, to measure beside")
    parser.add_argument("--only", nargs="+", choices=GROUPS, default=list(GROUPS))
    options = parser.parse_args()
    if options.rspr and not shutil.which(options.rspr):
        parser.error(f"{options.rspr} is not a program")
    print(f"Build: {'compiled' if is_compiled() else 'pure Python'}\n")
    print("| Work | Measured | Target | |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.only:
            for row in GROUPS[name](Path(scratch), options.rspr):
                cells = (row.work, row.measured, row.target, VERDICTS[row.met])
                print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
