"""The ledger as text and as JSON."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from textwrap import wrap

from proofs.ledger.judging import Entry, Tally


def _families(entries: list[Entry], quick: bool) -> dict[str, str]:
    forms = [tally.form for entry in entries for tally in entry.tallies.values()]
    return {family.name: family.describe(quick) for form in forms for family in form.families}


def _tally_fields(tally: Tally, quick: bool) -> dict[str, object]:
    fields: dict[str, object] = {
        "verdict": tally.verdict,
        "statement": tally.form.statement,
        "cases": tally.cases,
        "failures": tally.failures,
        "families": [family.name for family in tally.form.families],
    }
    if tally.counterexample is not None:
        smallest = {"none_smaller": tally.none_smaller(quick)}
        fields["counterexample"] = tally.counterexample._asdict() | smallest
    return fields


def as_json(entries: list[Entry], quick: bool, problems: list[str]) -> dict[str, object]:
    """A claim has the fields of its printed form, and its other forms under their names."""
    claims: list[dict[str, object]] = []
    for entry in entries:
        forms = {name: _tally_fields(tally, quick) for name, tally in entry.tallies.items()}
        claims.append({"id": entry.id, **forms.pop("printed"), "verdict": entry.verdict, **forms})
    families = _families(entries, quick)
    return {"quick": quick, "claims": claims, "families": families, "problems": problems}


def _wrapped(label: str, text: str) -> list[str]:
    return wrap(text, 100, initial_indent=f"  {label:10}", subsequent_indent=" " * 12)


def _tally_lines(name: str, tally: Tally, quick: bool) -> Iterator[str]:
    result = f"fails in {tally.failures:,}" if tally.failures else "no failure in"
    result += f" {'of ' if tally.failures else ''}{tally.cases:,} cases"
    yield from _wrapped(name, f"{tally.form.statement} [{result}]")
    found = tally.counterexample
    if found is not None:
        size = f"{found.leaves} leaves" + ("; none smaller" if tally.none_smaller(quick) else "")
        yield f"{'':12}T = {found.first} F = {found.second} ({size})"
        yield from _wrapped("", found.detail)


def as_text(entries: list[Entry], quick: bool) -> str:
    lines: list[str] = []
    for entry in entries:
        lines.append(f"{entry.id}: {entry.verdict}")
        for name, tally in entry.tallies.items():
            lines += _tally_lines(name, tally, quick)
    lines += ["", "Pairs checked"]
    lines += [f"  {name:13}{text}" for name, text in _families(entries, quick).items()]
    counts = Counter(entry.verdict for entry in entries)
    lines += ["", ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common())]
    return "\n".join(lines)
