"""What a claim is: a statement, a check of it, and the pairs to check it on."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from proofs.ledger.examined import ExaminedPair
from proofs.ledger.families import Family

Conclusions = Iterator[bool | str]
"""One item for each case that meets the premise: True, or the reason why the conclusion fails."""


class Form(NamedTuple):
    """One wording of a claim."""

    statement: str
    check: Callable[[ExaminedPair], Conclusions]
    families: tuple[Family, ...]


class Claim(NamedTuple):
    id: str
    printed: Form
    restated: Form | None = None
    """Other words, which give the paper all that it uses and at most settle a free choice."""
    repaired: Form | None = None
    """What the repaired algorithm relies on, where that differs."""
    existential: bool = False
    """It says only that a cut exists. So `printed` tests its proof, which a repair may replace."""

    def forms(self) -> dict[str, Form]:
        named = {"printed": self.printed, "restated": self.restated, "repaired": self.repaired}
        return {name: form for name, form in named.items() if form is not None}


def all_of(*outcomes: bool | str) -> bool | str:
    """The first reason among the conclusions about one case, or True."""
    return next((outcome for outcome in outcomes if outcome is not True), True)
