"""Imports run one way, as the map in docs/architecture.md draws them."""

import ast
import re
from collections import defaultdict

import pytest

from tests.shared_data import CHECKOUT

pytestmark = pytest.mark.source

PACKAGE = CHECKOUT / "rspr_verified"


def imports():
    """For each module or subpackage, the others that it imports anywhere in its code."""
    found = defaultdict(set)
    for path in PACKAGE.rglob("*.py"):
        part = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        found[part].add(part)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                names = [(prefix + alias.name).split(".") for alias in node.names]
                found[part] |= {name[1] for name in names if name[0] == "rspr_verified"}
    return {part: used - {part} for part, used in found.items() if not part.startswith("__")}


def test_each_part_imports_only_from_lower_layers():
    page = (CHECKOUT / "docs" / "architecture.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (\d+) \| `(\w+)", page, flags=re.MULTILINE)
    layer = {part: int(number) for number, part in rows}
    assert set(layer) == set(imports())
    upward = [(a, b) for a, used in imports().items() for b in used if layer[b] >= layer[a]]
    assert upward == []


def test_the_judges_do_not_import_what_they_judge():
    found = imports()
    for judge in ("contracts", "search_tree", "certificate"):
        assert found[judge].isdisjoint({"engine", "solver"})
    assert "contracts" not in found["engine"]
