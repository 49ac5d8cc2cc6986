"""`python -m proofs.replays`: a campaign that replays the engine's runs in both checkers."""

from __future__ import annotations

import argparse
import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from random import Random

from proofs.replays.checkers import LEAN_CHECKER, agree, by_contracts, by_lean
from proofs.replays.forgeries import forged
from proofs.replays.pairs import Breeder
from rspr_verified.approximation.engine.chooser import Chooser
from rspr_verified.approximation.run import run_instance
from rspr_verified.runtime.progress import Progress
from rspr_verified.runtime.streams import run_tool


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m proofs.replays",
        description="Replay runs of the 2-approximation through the contracts and through "
        "build/rspr-check. Exits with 1 if either rejects a run, or if they differ on a forgery.",
    )
    for flag, default, text in (
        ("--cuts", 1_000_000, "go on until this many cuts are replayed"),
        ("--each", 5_000, "and this many of each rule"),
        ("--forgeries", 0, "and this many changed certificates are judged by both"),
        ("--seed", 0, "the seed of the pairs and of the free choices"),
    ):
        parser.add_argument(
            flag, type=int, default=default, metavar="N", help=f"{text} (default: {default:,})"
        )
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("runs/replays"),
        metavar="DIR",
        help="where a failing case is kept (default: %(default)s)",
    )
    return parser


def _campaign(options: argparse.Namespace, folder: Path) -> str | None:
    """Print the counts, or return the first failure, whose files are then in `folder`."""
    rng = Random(options.seed)
    breeder = Breeder(rng)
    cuts = breeder.cuts
    runs = 0
    forgeries: Counter[bool] = Counter()
    with Progress("cuts") as progress:
        while True:
            short = cuts.total() < options.cuts or min(cuts.values()) < options.each
            if not short and forgeries.total() >= options.forgeries:
                break
            instance = breeder.instance(most_pieces=12 if short else 2)
            chooser = Chooser(rng.randrange if runs % 4 else None)
            certificate = run_instance(instance, certificate=True, chooser=chooser).certificate
            assert certificate is not None
            verdicts = by_contracts(instance, certificate), by_lean(instance, certificate, folder)
            if set(verdicts) != {(certificate["lower"], certificate["upper"])}:
                return "a run is rejected\n  contracts: {}\n  Lean: {}".format(*verdicts)
            runs += 1
            cuts.update(stage["rule"] for stage in certificate["stages"])
            for _ in range(0 if short else min(10, options.forgeries - forgeries.total())):
                forgery = forged(certificate, rng)
                verdicts = by_contracts(instance, forgery), by_lean(instance, forgery, folder)
                if not agree(*verdicts):
                    return "the checkers differ\n  contracts: {}\n  Lean: {}".format(*verdicts)
                forgeries[isinstance(verdicts[0], str)] += 1
            progress.update(cuts.total(), note=f"{min(cuts.values()):,} of the rarest rule")
    for rule, count in cuts.items():
        print(f"{count:>10,}  {rule}")
    print(f"Both checkers accepted all {cuts.total():,} cuts of {runs:,} runs.")
    if forgeries:
        print(f"Both rejected {forgeries[True]:,} changed certificates, and both accepted ", end="")
        print(f"{forgeries[False]:,}.")
    return None


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    if not LEAN_CHECKER.is_file():
        print(f"error: {LEAN_CHECKER} is absent; `make formal` builds it", file=sys.stderr)
        return 2
    with tempfile.TemporaryDirectory() as folder:
        try:
            failure = _campaign(options, Path(folder))
        except KeyboardInterrupt:
            return 130
        if failure is not None:
            shutil.copytree(folder, options.out, dirs_exist_ok=True)
            print(f"FAILED: {failure}\nThe case is in {options.out}.", file=sys.stderr)
    return 0 if failure is None else 1


if __name__ == "__main__":
    sys.exit(run_tool(main))
