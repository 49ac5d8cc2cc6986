"""The options that say how trees are read and prepared."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any, NamedTuple, TypeAlias

from rspr_verified.errors import InputError

Renaming: TypeAlias = Mapping[str, str] | str | os.PathLike[str]


class Preparation(NamedTuple):
    """Each field is a keyword of the public functions, and an option of the command line."""

    outgroup: tuple[str, ...] = ()
    midpoint: bool = False
    shared_leaves: bool = False
    encoding: str | None = None
    rooted: bool = False
    keep_root: bool = False
    best_root: bool = False
    collapse_support: float | None = None
    collapse_length: float | None = None
    support_field: int | None = None
    rename: Mapping[str, str] | None = None
    """The new labels, under the `label_key` of each old one."""
    label_pattern: str | None = None

    def record(self) -> dict[str, Any]:
        """The options that were given, as JSON. A table of names is recorded by its digest."""
        given = {
            name: value
            for name, value in self._asdict().items()
            if value != self._field_defaults[name] and name != "encoding"
        }
        if self.outgroup:
            given["outgroup"] = list(self.outgroup)
        if self.rename is not None:
            from hashlib import blake2b

            rows = ascii(sorted(self.rename.items())).encode()
            given["rename"] = blake2b(rows, digest_size=16).hexdigest()
        return given


AS_WRITTEN = Preparation()


def as_options(record: Mapping[str, Any]) -> str:
    """A record as the options of the command line.

    >>> as_options(Preparation(("a", "b"), keep_root=True, collapse_support=70.0).record())
    '--outgroup a,b --keep-root --collapse-support 70'
    """
    import shlex

    words = []
    for name, value in record.items():
        words.append("--" + name.replace("_", "-"))
        if name == "rename":
            words.append("FILE")
        elif isinstance(value, list):
            words.append(",".join(f'"{x}"' if "," in str(x) else str(x) for x in value))
        elif value is not True:
            words.append(str(value).removesuffix(".0") if isinstance(value, float) else str(value))
    return shlex.join(words)


def preparation_from(keywords: Mapping[str, Any]) -> Preparation:
    """Validate those of a call's arguments that are fields of `Preparation`. Reads `rename`."""
    given = AS_WRITTEN._asdict() | {k: keywords[k] for k in Preparation._fields if k in keywords}
    for name, default in Preparation._field_defaults.items():
        if default is False:
            given[name] = bool(given[name])
    given["outgroup"] = _labels(given["outgroup"])
    if given["outgroup"] and given["midpoint"]:
        raise InputError("give either an outgroup or midpoint rooting, not both")
    if not isinstance(given["encoding"], str | None):
        raise InputError(f"encoding must be the name of a code page, not {given['encoding']!r}")
    for name in ("collapse_support", "collapse_length"):
        if given[name] is not None:
            given[name] = _threshold(name, given[name])
    if given["support_field"] is not None:
        given["support_field"] = _field(given["support_field"], given["collapse_support"])
    if given["label_pattern"] is not None:
        given["label_pattern"] = _pattern(given["label_pattern"])
    if given["rename"] is not None:
        from rspr_verified.preparation.renaming import new_labels

        given["rename"] = new_labels(given["rename"], given["encoding"])
    return Preparation(**given)


def _labels(outgroup: object) -> tuple[str, ...]:
    """A lone string is one label."""
    if isinstance(outgroup, Iterable) and not isinstance(outgroup, str):
        chosen = tuple(outgroup)
    else:
        chosen = (outgroup,) if outgroup else ()
    labels = tuple(label for label in chosen if isinstance(label, str))
    if labels != chosen:
        raise InputError(f"outgroup must be a label or a list of labels, not {outgroup!r}")
    return labels


def _threshold(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise InputError(f"{name} must be a number, 0 or more, not {value!r}")
    return float(value)


def _field(field: object, threshold: float | None) -> int:
    if isinstance(field, bool) or not isinstance(field, Integral) or int(field) < 1:
        raise InputError(f"support_field must be a whole number from 1 up, not {field!r}")
    if threshold is None:
        raise InputError("--support-field picks the field for --collapse-support: give that too")
    return int(field)


def _pattern(pattern: object) -> str:
    if isinstance(pattern, re.Pattern):
        flags = [letter for letter in "aimsx" if pattern.flags & getattr(re, letter.upper())]
        pattern = f"(?{''.join(flags)}){pattern.pattern}" if flags else pattern.pattern
    if not isinstance(pattern, str):
        raise InputError(f"label_pattern must be a regular expression, not {pattern!r}")
    try:
        groups = re.compile(pattern).groups
    except (re.error, OverflowError, RecursionError) as error:
        raise InputError(f"--label-pattern {pattern!r} is no regular expression: {error}") from None
    if not groups:
        raise InputError(
            f"--label-pattern {pattern!r} has no group. Put brackets round the part to keep, "
            "as in '^([^_]+)_'."
        )
    return pattern
