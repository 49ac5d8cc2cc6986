"""Compiles the typed source where there is a C compiler. `pyproject.toml` holds the metadata.

mypyc compiles the modules in `MYPYC`, and Cython every module with a `.pxd` file beside it. The
install is pure Python, with the same results, where there is no compiler, for an editable install,
and with RSPR_VERIFIED_PURE=1.
"""

import os
import sys
import tempfile
from pathlib import Path

from setuptools import Distribution, Extension, setup
from setuptools.errors import BaseError, CCompilerError

PACKAGE = Path("rspr_verified")
MYPYC = [
    "approximation/run.py",
    "approximation/records.py",
    "certificate/*.py",
    "approximation/contracts/*.py",
    "approximation/engine/*.py",
    "formats/labels.py",
    "formats/newick.py",
    "formats/parsed.py",
    "formats/rooting.py",
    "formats/tokens.py",
    "formats/writing.py",
    "search_tree/*.py",
    "solver/reduction.py",
    "trees/*.py",
]


def has_compiler() -> bool:
    """Whether an empty extension module builds here."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "probe.c")
        source.write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return 0; }\n")
        probe = Distribution({"ext_modules": [Extension("probe", [str(source)])]})
        command = probe.get_command_obj("build_ext")
        command.build_lib = command.build_temp = folder
        try:
            probe.run_command("build_ext")
        except (BaseError, CCompilerError, OSError):
            return False
    return True


def extensions() -> list[Extension]:
    building = {"bdist_wheel", "build", "build_ext"} & set(sys.argv)
    if not building or os.environ.get("RSPR_VERIFIED_PURE") == "1":
        return []
    if sys.implementation.name != "cpython" or not has_compiler():
        print("rspr_verified: no C compiler for CPython here; installing as pure Python")
        return []

    from Cython.Build import cythonize
    from mypyc.build import mypycify

    kernels = [path.with_suffix(".py") for path in sorted(PACKAGE.rglob("*.pxd"))]
    modules = [
        path.as_posix()
        for pattern in MYPYC
        for path in sorted(PACKAGE.glob(pattern))
        if path.name != "__init__.py" and path not in kernels
    ]
    # The build environment lacks the run-time dependencies, and the test suite checks the types.
    options = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    compiled = mypycify(
        options + modules, opt_level="2", debug_level="0", group_name="rspr_verified.native"
    )
    sources = [path.as_posix() for path in kernels if path.exists()]
    directives = {"language_level": 3, "annotation_typing": False}
    return compiled + cythonize(sources, build_dir="build", compiler_directives=directives)


setup(ext_modules=extensions(), options={"build_ext": {"parallel": os.cpu_count()}})
