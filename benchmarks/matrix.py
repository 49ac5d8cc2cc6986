"""The rows on `matrix`."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import DATA, OURS, Row, run_process


def mammals(scratch: Path, rspr: str | None) -> Iterator[Row]:
    work = "`matrix --jobs 1`, whole process, the first 100 mammal gene trees"
    source = DATA / "samples" / "mammals_424_genes.nwk"
    if not source.exists():
        yield Row(work, "not measured: the data is absent", "", None)
        return
    path = scratch / "mammals.nwk"
    path.write_text("".join(source.read_text().splitlines(keepends=True)[:100]))
    command = [*OURS, "matrix", str(path), "--json", "--jobs"]
    rounds = [[run_process([*command, jobs], repeats=1) for jobs in "12"] for _ in range(7)]
    one, two = map(min, zip(*rounds, strict=True))
    result = json.loads(one.output)
    if result["lower"] != result["upper"] or one.output != two.output:
        raise RuntimeError("the matrix is not exact, or depends on the number of jobs")
    measured, met = f"{one.seconds:.2f} s, sum {sum(map(sum, result['upper'])) // 2:,}", None
    if rspr:
        peer = run_process([rspr, "-pairwise"], stdin=path)
        measured += f"; `rspr` {peer.seconds:.2f} s; ratio {one.seconds / peer.seconds:.2f}"
        met = one.seconds <= peer.seconds
    yield Row(work, measured, "ratio at most 1", met)
    gain = one.seconds / two.seconds
    measured = f"{two.seconds:.2f} s; {gain:.2f} times as fast"
    yield Row("the same with `--jobs 2`", measured, "at least 1.7", gain >= 1.7)
