"""The rows on `matrix`."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.measure import DATA, OURS, Row, Run, run_process


def mammals(scratch: Path, rspr: str | None) -> Iterator[Row]:
    work = "`matrix --jobs 1`, whole process, the first 100 mammal gene trees"
    source = DATA / "samples" / "mammals_424_genes.nwk"
    if not source.exists():
        yield Row(work, "not measured: the data is absent", "", None)
        return
    path = scratch / "mammals.nwk"
    path.write_text("".join(source.read_text().splitlines(keepends=True)[:100]))
    rounds = _rounds(path, 15)
    one = min(single for single, _ in rounds)
    total = sum(map(sum, json.loads(one.output)["upper"])) // 2
    measured, met = f"{one.seconds:.2f} s, sum {total:,}", None
    if rspr:
        peer = run_process([rspr, "-pairwise"], stdin=path)
        measured += f"; `rspr` {peer.seconds:.2f} s; ratio {one.seconds / peer.seconds:.2f}"
        met = one.seconds <= peer.seconds
    yield Row(work, measured, "ratio at most 1", met)
    yield _gain("the same trees", rounds)
    yield _gain("all 424 trees", _rounds(source, 3))


def _rounds(path: Path, count: int) -> list[tuple[Run, Run]]:
    """Runs with one job and with two, in turns."""
    command = [*OURS, "matrix", str(path), "--json", "--jobs"]
    rounds = []
    for _ in range(count):
        one, two = (run_process([*command, jobs], repeats=1) for jobs in "12")
        result = json.loads(one.output)
        if result["lower"] != result["upper"] or one.output != two.output:
            raise RuntimeError("the matrix is not exact, or depends on the number of jobs")
        rounds.append((one, two))
    return rounds


def _gain(trees: str, rounds: list[tuple[Run, Run]]) -> Row:
    """A shared machine changes speed between rounds, so each round gives its own ratio."""
    gains = [one.seconds / two.seconds for one, two in rounds]
    measured = f"{median(gains):.2f} times as fast; from {min(gains):.2f} to {max(gains):.2f}"
    work = f"`matrix --jobs 2` against one job, {trees}, median of {len(rounds)} rounds"
    return Row(work, measured, "at least 1.7", median(gains) >= 1.7)
