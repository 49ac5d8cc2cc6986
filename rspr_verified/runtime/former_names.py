"""Modules still import under the names that they had in a release."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType
from typing import Final

_MOVED: Final = {
    "cli.terminal": "runtime.streams runtime.signals",
    "collector": "runtime.collector",
    "contracts": "approximation.contracts",
    "contracts.agreement": "trees.agreement",
    "contracts.easy_rules": "approximation.contracts.optimal approximation.contracts.semi_close "
    "approximation.contracts.root_or_disconnected",
    "contracts.hard_rules": "approximation.contracts.port approximation.contracts.dangle",
    "engine": "approximation.engine",
    "engine.apart": "approximation.engine.root_or_disconnected",
    "engine.keys": "approximation.engine.constructions",
    "formats.claims": "api.claims",
    "formats.pairs": "preparation.loading",
    "formats.reading": "formats.inputs preparation.entries",
    "formats.rooting": "preparation.rooting preparation.refusals",
    "progress": "runtime.progress",
    "records": "approximation.records",
    "referee": "approximation.referee",
    "solver.pricing": "solver.pair_pricer solver.pricer",
    "spr": "trees.moves",
    "storage": "runtime.atomic runtime.journal",
    "version": "runtime.version",
    "workers": "runtime.workers",
}
"""Each former module of this package, and the modules that hold its names."""


def keep_former_names(package: str = "rspr_verified", moved: Mapping[str, str] = _MOVED) -> None:
    """Let the former modules of a package import. A package's entry covers its submodules.

    Names are relative to `package`, but for a present one that starts with `rspr_verified.`.
    """
    sys.meta_path.append(_FormerModules(package, moved))


class _FormerModules:
    """The last finder that an import asks, so it hides no real module."""

    def __init__(self, package: str, moved: Mapping[str, str]) -> None:
        self._prefix = f"{package}."
        self._moved = moved

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if not name.startswith(self._prefix):
            return None
        from importlib.util import find_spec

        former = name.removeprefix(self._prefix)
        parent, _, last = former.rpartition(".")
        if former in self._moved:
            present = self._moved[former].split()
        elif parent in self._moved:
            present = [f"{self._moved[parent]}.{last}"]
        else:
            return None
        homes = [x if x.startswith("rspr_verified.") else self._prefix + x for x in present]
        found = find_spec(homes[0])
        if found is None:
            return None
        is_package = found.submodule_search_locations is not None
        return ModuleSpec(name, self, loader_state=homes, is_package=is_package)  # type: ignore[arg-type]

    def get_code(self, name: str) -> CodeType:
        """What `python -m` runs for a former module."""
        spec = self.find_spec(name)
        assert spec is not None
        run = f"__import__('runpy').run_module({spec.loader_state[0]!r}, run_name='__main__')"
        return compile(run, name, "exec")

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        for home in module.__spec__.loader_state:
            for name, value in vars(import_module(home)).items():
                is_own = not name.startswith("__") or name in ("__all__", "__getattr__")
                if is_own and not isinstance(value, ModuleType):
                    setattr(module, name, value)
