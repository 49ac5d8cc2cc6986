"""The compiled package and its source give the same bounds, forests, traces and certificates."""

import ast
import os
import subprocess
import sys
from importlib import import_module
from importlib.machinery import EXTENSION_SUFFIXES

import pytest

from rspr_verified.runtime.version import is_compiled
from tests.project.answers import answers
from tests.shared_data import CHECKOUT


def test_each_pattern_of_modules_to_compile_matches_one():
    statements = ast.parse((CHECKOUT / "setup.py").read_text()).body
    values = {s.targets[0].id: s.value for s in statements if isinstance(s, ast.Assign)}
    patterns = ast.literal_eval(values["MYPYC"]) + ast.literal_eval(values["LEFT_AS_SOURCE"])
    package = CHECKOUT / "rspr_verified"
    assert patterns
    assert [pattern for pattern in patterns if not any(package.glob(pattern))] == []


@pytest.mark.skipif(not is_compiled(), reason="`make test-compiled` has the compiled package")
def test_each_kernel_is_compiled():
    kernels = sorted(CHECKOUT.glob("rspr_verified/**/*.pxd"))
    assert kernels
    for kernel in kernels:
        module = import_module(".".join(kernel.relative_to(CHECKOUT).with_suffix("").parts))
        assert module.__file__.endswith(tuple(EXTENSION_SUFFIXES))


@pytest.mark.skipif(not is_compiled(), reason="`make test-compiled` compares the two builds")
def test_both_builds_give_the_same_answers():
    source = subprocess.run(
        [sys.executable, "-m", "tests.project.answers"],
        cwd=CHECKOUT,
        env=os.environ | {"PYTHONPATH": str(CHECKOUT)},
        capture_output=True,
        text=True,
        check=True,
    )
    assert source.stdout.splitlines() == ["False", *answers()]
