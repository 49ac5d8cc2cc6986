"""`python -m proofs.exhaustive`: exits 0 if all holds, 1 if not, and 2 on bad usage."""

from __future__ import annotations

import argparse
import json
import sys
from pathlib import Path

from proofs.exhaustive import plan, report
from rspr_verified.errors import RsprError
from rspr_verified.runtime.streams import run_tool
from rspr_verified.runtime.workers import available_cores


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m proofs.exhaustive",
        description="Check every small pair and every small stopper under every free choice. "
        "An interrupted run resumes when it is started again.",
    )
    parser.add_argument(
        "--only", action="append", choices=plan.CHECKS, help="run this check (may be repeated)"
    )
    parser.add_argument(
        "--leaves", type=int, default=8, choices=range(2, 9), metavar="N", help="stop at N leaves"
    )
    parser.add_argument(
        "--jobs", type=int, default=available_cores(), metavar="N", help="default: every core"
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="keeps the finished work (default: a folder in runs/ that is named after the code)",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    return parser


def main(arguments: list[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    if options.jobs < 1:
        parser.error("--jobs must be at least 1")
    folder = options.out or Path("runs") / f"exhaustive-{plan.fingerprint()}"
    wanted = plan.tasks(dict.fromkeys(options.only or plan.CHECKS), options.leaves)
    try:
        results = plan.run(wanted, folder, options.jobs)
    except RsprError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print(f"Interrupted. The same command resumes from {folder}.", file=sys.stderr)
        return 130
    problems = report.problems(results)
    if options.json:
        rows = [
            {"check": check, "leaves": leaves, **findings.to_json()}
            for (check, leaves), findings in results.items()
        ]
        print(json.dumps({"problems": problems, "results": rows}))
    else:
        print("\n".join(report.lines(results)))
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(run_tool(main))
