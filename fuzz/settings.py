"""What a campaign tests. A campaign can be resumed only under the same settings."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from fractions import Fraction


@dataclass(frozen=True, kw_only=True)
class Settings:
    seed: int = 0
    as_printed: bool = False
    corpus: bool = True
    aim: str = "cuts"
    """"cuts" checks everything. "ratio" checks whole answers only, and steers to bad ones."""
    solver: tuple[str, ...] = ()
    """The arguments of someone else's program, to test in place of the engine."""
    ratio: Fraction = Fraction(1)
    """How many times the distance that program may take."""
    solver_seconds: float = 10.0

    @property
    def forests(self) -> bool:
        """Whether F may have several components."""
        return self.aim == "cuts" and not self.solver

    def to_json(self) -> dict[str, object]:
        return asdict(self) | {"ratio": str(self.ratio)}
