"""The pages on the contracts name only what exists, and leave nothing out."""

import ast
import pkgutil
import re

from tests.contracts.source import nodes
from tests.shared_data import CHECKOUT


def page(name):
    return (CHECKOUT / "docs" / name).read_text(encoding="utf-8")


def rows():
    lines = page("paper-to-code.md").splitlines()
    return [line.split("|")[1:-1] for line in lines if line.startswith("| ")][1:]


def test_every_name_in_the_table_exists():
    packages = (
        "rspr_verified",
        "rspr_verified.approximation.contracts",
        "rspr_verified.approximation.contracts",
    )
    found = [
        pkgutil.resolve_name(f"{package}.{name}")
        for row in rows()
        for package, cell in zip(packages, row[1:], strict=True)
        for name in re.findall(r"`([^`]+)`", cell)
    ]
    assert len(found) > 100


def test_the_table_has_every_theorem_and_lemma():
    numbers = {number for row in rows() for number in re.findall(r"\d\.\d+", row[0])}
    sections = {2: 2, 5: 8, 6: 14}
    assert numbers == {f"{s}.{i + 1}" for s, count in sections.items() for i in range(count)}


def test_the_manual_lists_exactly_the_contracts():
    defined = {node.name for _, node in nodes(ast.FunctionDef)}
    listed = set(re.findall(r"`((?:check|meets|holds|path)_\w+)`", page("contracts.md")))
    assert listed <= defined
    assert {name for name in defined if name.startswith("check_")} <= listed
