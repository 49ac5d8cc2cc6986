"""The rows on published gene trees: polytomies, weak branches and the best root."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import DATA, OURS, Row, run_process

GENES = DATA / "genes"
SWINE_SECONDS = 50


def rows(scratch: Path, rspr: str | None) -> Iterator[Row]:
    """Whole processes on one core. Each answer's certificate is built and checked."""
    if not GENES.is_dir():
        yield Row("Published gene trees", "not measured: the data is absent", "", None)
        return
    yield _h3n2(scratch, rspr)
    yield _swine()
    yield _plants("1kp_100.nwk", [], 10, 2391)
    yield _plants("1kp_100.nwk", ["--collapse-support", "70"], 60)
    yield _plants("1kp_100_collapsed.nwk", [], 60)


def _segments(virus: str) -> list[str]:
    return [*(str(GENES / f"{virus}_{segment}.nwk") for segment in ("ha", "na")), "--rooted"]


def _h3n2(scratch: Path, rspr: str | None) -> Row:
    run = run_process([*OURS, "exact", *_segments("h3n2"), "--json"])
    result = json.loads(run.output)
    measured = f"{result['lower']} to {result['upper']}, {run.seconds:.2f} s"
    if rspr:
        path = scratch / "h3n2.nwk"
        path.write_text(run_process([*OURS, "prepare", *_segments("h3n2")], repeats=1).output)
        measured += f"; `rspr` {run_process([rspr, '-multifurcating'], path, 1).seconds:.2f} s"
    met = result["confirmed"] and result["lower"] == result["upper"] == 14 and run.seconds <= 1
    return Row("`exact --rooted`, the H3N2 pair", measured, "14, within 1 s", met)


def _swine() -> Row:
    limit = ["--time-limit", str(SWINE_SECONDS)]
    run = run_process([*OURS, "exact", *_segments("swine"), *limit, "--json"], repeats=1)
    result = json.loads(run.output)
    gap = (result["upper"] - result["lower"]) / max(result["lower"], 1)
    measured = f"{result['lower']} to {result['upper']}, {gap:.1%} apart, {run.seconds:.0f} s"
    met = result["confirmed"] and gap <= 0.02 and run.seconds <= 60
    work = f"`exact --rooted {' '.join(limit)}`, the swine pair"
    return Row(work, measured, "solved, or within 2%, in 60 s", met)


def _plants(name: str, options: list[str], seconds: int, expected: int | None = None) -> Row:
    options = ["--best-root", "--shared-leaves", *options]
    reference = ["--reference", str(GENES / "1kp_reference_rooted.nwk")]
    command = [*OURS, "matrix", str(GENES / name), *reference, *options, "--jobs", "1", "--json"]
    run = run_process(command, repeats=1)
    result = json.loads(run.output)
    solved = sum(low == high for low, high in zip(result["lower"], result["upper"], strict=True))
    total = sum(map(sum, result["upper"]))
    target = f"all 100 within {seconds} s" + (f", sum {expected:,}" if expected else "")
    met = solved == 100 and run.seconds <= seconds and expected in (None, total)
    work = f"`matrix {' '.join(options)}`, `{name}` against the reference"
    return Row(work, f"{solved} solved, sum {total:,}, {run.seconds:.1f} s", target, met)
