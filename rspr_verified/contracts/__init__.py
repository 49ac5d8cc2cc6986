"""The paper's conditions, recomputed from its definitions. `docs/contracts.md` lists them.

A function named `check_...` raises `ContractViolation` or returns; the others are the definitions
that those rest on. Nothing here imports the engine or believes anything that it has worked out.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Final

if TYPE_CHECKING:
    from rspr_verified.contracts.induced import check_induced
    from rspr_verified.contracts.stage import check_stage

__all__ = ["check_induced", "check_stage"]

_MODULE_OF: Final = {"check_induced": "induced", "check_stage": "stage"}

if not TYPE_CHECKING:  # so that a misspelt name stays a type error

    def __getattr__(name: str) -> object:
        # Every run imports `contracts.agreement`, and only checked runs should pay for the rest.
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        contract = getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
        globals()[name] = contract
        return contract
