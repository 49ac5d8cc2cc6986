"""The rSPR distance of two phylogenetic trees, with checked bounds and certificates.

>>> import rspr_verified as rv
>>> result = rv.exact("(((a,b),c),d);", "(((a,c),b),d);")
>>> result.lower, result.upper
(1, 1)
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from rspr_verified.errors import CertificateError, ContractViolation, InputError, RsprError

if TYPE_CHECKING:
    from rspr_verified.api import approximate, exact, read_tree, read_trees, verify
    from rspr_verified.batch import Matrix, matrix
    from rspr_verified.results import Result, Step
    from rspr_verified.spr import Move
    from rspr_verified.trees.tree import Tree
    from rspr_verified.version import VERSION as __version__

__all__ = [
    "CertificateError",
    "ContractViolation",
    "InputError",
    "Matrix",
    "Move",
    "Result",
    "RsprError",
    "Step",
    "Tree",
    "__version__",
    "approximate",
    "exact",
    "matrix",
    "read_tree",
    "read_trees",
    "verify",
]

# Each name is imported on first use, so that the certificate checker loads without any solver.
_HOMES = {
    "Matrix": "batch",
    "Move": "spr",
    "Result": "results",
    "Step": "results",
    "Tree": "trees.tree",
    "__version__": "version",
    "approximate": "api",
    "exact": "api",
    "matrix": "batch",
    "read_tree": "api",
    "read_trees": "api",
    "verify": "api",
}


def __dir__() -> list[str]:
    return list(__all__)


# Hidden from type checkers, which would otherwise accept any misspelled name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from importlib import import_module

        module = import_module(f"{__name__}.{_HOMES[name]}")
        globals()[name] = getattr(module, "VERSION" if name == "__version__" else name)
        return globals()[name]
