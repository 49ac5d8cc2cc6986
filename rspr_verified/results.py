"""What `approximate`, `exact` and `verify` return."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Final, NamedTuple

from rspr_verified.formats.pairs import Loaded

if TYPE_CHECKING:
    from rspr_verified.trees.moves import Move

NO_GUARANTEE: Final = (
    "The algorithm as printed carries no guarantee: it can exceed twice the distance."
)


class Step(NamedTuple):
    """One cut of the 2-approximation."""

    rule: str
    size: int
    """How many edges were cut."""
    forest: list[list[str]]
    """The whole forest after the step."""


class Result:
    """Bounds on the distance, `lower <= distance <= upper`, and an agreement forest for `upper`.

    `docs/python.md` describes each attribute. Results are made by the package, not by callers.
    """

    def __init__(
        self,
        loaded: Loaded,
        lower: int,
        components: list[list[int]],
        *,
        method: str,
        check: str | None = None,
        steps: Sequence[Step] | None = None,
        rejoined: int = 0,
        certificate: dict[str, Any] | None = None,
        confirmed: bool = False,
    ) -> None:
        self.instance = instance = loaded.instance
        self.components = components
        self.leaves = len(instance.labels)
        self.root = instance.root
        self.lower = lower
        self.upper = len(components) - len(instance.second.roots())
        self.exact = self.lower == self.upper
        self.forest = instance.labelled(components)
        self.dropped = loaded.dropped
        self.method = method
        self.guaranteed = method != "as-printed"
        self.warning = None if self.guaranteed else NO_GUARANTEE
        self.check = check
        self.steps = list(steps or ())
        self.rejoined = rejoined
        self.certificate = certificate
        self.confirmed = confirmed
        self._traced = steps is not None

    def __repr__(self) -> str:
        distance = self.lower if self.exact else f"{self.lower} to {self.upper}"
        caveat = "" if self.guaranteed else ", as printed: no guarantee"
        return f"<Result: distance {distance} on {self.leaves} leaves{caveat}>"

    def svg(self) -> str:
        """A tanglegram of the two trees, coloured by component."""
        from rspr_verified.drawing import tanglegram

        lower = self.lower if self.guaranteed else None
        return tanglegram(self.instance, self.components, lower=lower)

    def _repr_svg_(self) -> str | None:
        """Jupyter shows this, or the plain `repr` where there is no picture to take in."""
        from rspr_verified.drawing import NOTEBOOK_LEAVES

        if self.leaves > NOTEBOOK_LEAVES:
            return None
        return self.svg()

    @cached_property
    def moves(self) -> list[Move]:
        """The `upper` moves from the first tree to the second. Without `root`, maybe 1 more."""
        from rspr_verified.trees.moves import find_moves

        return find_moves(self.instance, self.components)

    def to_dict(self, *, moves: bool = False) -> dict[str, Any]:
        """The object that `--json` prints."""
        names = ["leaves", "lower", "upper", "exact", "root", "method", "guaranteed"]
        if not self.guaranteed:
            names.append("warning")
        if self.certificate is not None:
            names.append("confirmed")
        if self.check is not None:
            names += ["check", "rejoined"]
        fields = {name: getattr(self, name) for name in [*names, "dropped", "forest"]}
        if self._traced:
            fields["steps"] = [step._asdict() for step in self.steps]
        if moves:
            fields["moves"] = [move._asdict() for move in self.moves]
        return fields
