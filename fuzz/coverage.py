"""`python -m fuzz.coverage TARGET`: coverage-guided fuzzing of a reader, with atheris."""

from __future__ import annotations

import argparse
import importlib
import sys
from pathlib import Path
from random import Random


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m fuzz.coverage", description=__doc__)
    parser.add_argument("target", choices=("trees", "certificates"))
    parser.add_argument("--seconds", type=int, default=60, metavar="N", help="default 60")
    parser.add_argument("--cases", type=int, default=-1, metavar="N", help="stop after so many")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="default 1")
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("fuzz-failures"),
        metavar="DIR",
        help="for the inputs that reach new code, and any that fails (default fuzz-failures)",
    )
    parser.add_argument("--replay", type=Path, metavar="FILE", help="only run one saved input")
    options = parser.parse_args()
    if options.seconds < 1:
        parser.error("--seconds must be at least 1")
    try:
        atheris = importlib.import_module("atheris")
    except ImportError:
        parser.error("this needs atheris, which the `dev` extra installs on x86-64 Linux")
    with atheris.instrument_imports(include=["rspr_verified"]):
        from fuzz.readers.targets import TARGETS
    target = TARGETS[options.target]

    def mutate(data: bytes, max_size: int, seed: int) -> bytes:
        rng = Random(seed)
        changed = target.change(data, rng) if rng.random() < 0.5 else atheris.Mutate(data, max_size)
        return changed[:max_size]

    folder = options.out / options.target
    try:
        if options.replay is not None:
            print("accepted" if target.read(options.replay.read_bytes()) else "refused")
            return
        folder.mkdir(parents=True, exist_ok=True)
        for index, seed in enumerate(target.seeds()):
            (folder / f"seed-{index}").write_bytes(seed)
    except OSError as error:
        parser.error(f"cannot use {error.filename}: {error.strerror}")
    flags = {
        "max_total_time": options.seconds,
        "runs": options.cases,
        "seed": options.seed,
        "timeout": 10,
        "artifact_prefix": f"{folder}-",
        "print_final_stats": 1,
    }
    words = [sys.argv[0], str(folder), *[f"-{name}={value}" for name, value in flags.items()]]
    atheris.Setup(words, target.read, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
