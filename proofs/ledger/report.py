"""The ledger as text and as JSON."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from textwrap import wrap

from proofs.ledger.judging import FormResult, JudgedClaim


def _families(entries: list[JudgedClaim], quick: bool) -> dict[str, str]:
    forms = [result.form for entry in entries for result in entry.results.values()]
    return {family.name: family.describe(quick) for form in forms for family in form.families}


def _form_fields(result: FormResult, quick: bool) -> dict[str, object]:
    fields: dict[str, object] = {
        "verdict": result.verdict,
        "statement": result.form.statement,
        "cases": result.cases,
        "failures": result.failures,
        "families": [family.name for family in result.form.families],
    }
    if result.counterexample is not None:
        smallest = {"none_smaller": result.none_smaller(quick)}
        fields["counterexample"] = result.counterexample._asdict() | smallest
    return fields


def as_json(entries: list[JudgedClaim], quick: bool, problems: list[str]) -> dict[str, object]:
    """A claim has the fields of its printed form, and its other forms under their names."""
    claims: list[dict[str, object]] = []
    for entry in entries:
        forms = {name: _form_fields(result, quick) for name, result in entry.results.items()}
        claims.append({"id": entry.id, **forms.pop("printed"), "verdict": entry.verdict, **forms})
    families = _families(entries, quick)
    return {"quick": quick, "claims": claims, "families": families, "problems": problems}


def _wrapped(label: str, text: str) -> list[str]:
    return wrap(text, 100, initial_indent=f"  {label:10}", subsequent_indent=" " * 12)


def _form_lines(name: str, result: FormResult, quick: bool) -> Iterator[str]:
    count = f"fails in {result.failures:,}" if result.failures else "no failure in"
    count += f" {'of ' if result.failures else ''}{result.cases:,} cases"
    yield from _wrapped(name, f"{result.form.statement} [{count}]")
    found = result.counterexample
    if found is not None:
        size = f"{found.leaves} leaves" + ("; none smaller" if result.none_smaller(quick) else "")
        yield f"{'':12}T = {found.first} F = {found.second} ({size})"
        yield from _wrapped("", found.detail)


def as_text(entries: list[JudgedClaim], quick: bool) -> str:
    lines: list[str] = []
    for entry in entries:
        lines.append(f"{entry.id}: {entry.verdict}")
        for name, result in entry.results.items():
            lines += _form_lines(name, result, quick)
    lines += ["", "Pairs checked"]
    lines += [f"  {name:13}{text}" for name, text in _families(entries, quick).items()]
    counts = Counter(entry.verdict for entry in entries)
    lines += ["", ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common())]
    return "\n".join(lines)
