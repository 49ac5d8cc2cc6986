"""Turns whatever goes wrong in a case, a crash and a hang included, into a failed check."""

from __future__ import annotations

import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Final

from rspr_verified.errors import ContractViolation
from rspr_verified.testing.answers import Mismatch
from rspr_verified.testing.watchdog import Hang, watchdog

HANG: Final = "each case ends"


def first_failure(
    checks: Callable[[], None], seconds: float, passed_on: tuple[type[Exception], ...] = ()
) -> tuple[str, str] | None:
    """The name of the check that fails, and a detail. `seconds` is processor time."""
    try:
        with watchdog(seconds):
            checks()
    except passed_on:
        raise
    except Hang as error:
        return HANG, str(error)
    except Mismatch as error:
        return error.check, error.detail
    except ContractViolation as error:
        return f"{error.condition} ({error.number})", error.detail
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{Path(frame.filename).name}, {frame.name}"
        return f"no {type(error).__name__} in {place}", f"line {frame.lineno}: {error}"
    return None
