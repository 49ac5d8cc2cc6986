"""Defects in the cases of a best root."""

from __future__ import annotations

from fuzz.certificates.cases import CaseKind
from fuzz.certificates.forging import Forging, forgery, part


@forgery("none, or one is repeated", CaseKind.BEST_ROOT)
def a_restriction_to_no_leaf_or_one_twice(f: Forging) -> None:
    leaves = f.certificate["leaves"]
    f.certificate["leaves"] = f.pick([[], [*leaves, f.pick(leaves)]])


@forgery("list of integers", CaseKind.BEST_ROOT)
def a_restriction_to_a_strange_leaf(f: Forging) -> None:
    f.spoil(f.certificate["leaves"], [-1, len(f.certificate["labels"]), 0.0])


@forgery('"cases"', CaseKind.BEST_ROOT)
def no_list_of_cases(f: Forging) -> None:
    f.certificate["cases"] = f.pick([None, {}, [*f.certificate["cases"], []]])


@forgery("share out", CaseKind.BEST_ROOT)
def a_rooting_left_out(f: Forging) -> None:
    """If it is the best one, the bound is too high."""
    case = f.holder()
    case["rootings"].remove(f.pick(case["rootings"]))
    if not case["rootings"]:
        f.certificate["cases"].remove(case)


@forgery("share out", CaseKind.BEST_ROOT)
def a_rooting_twice(f: Forging) -> None:
    f.certificate["cases"].append(f.holder())


@forgery("share out", CaseKind.BEST_ROOT)
def a_case_with_no_rooting(f: Forging) -> None:
    f.certificate["cases"].append({"rootings": [], "parts": []})


@forgery(r"^case 1: .*branch", CaseKind.BEST_ROOT)
def an_open_branch_for_all_rootings(f: Forging) -> None:
    names = [name for case in f.certificate["cases"] for name in case["rootings"]]
    leaves = len(f.certificate["leaves"]) + f.case.root
    f.pick(range(1, leaves) if all(tree.is_binary() for tree in f.case.trees) else [])
    f.certificate["cases"] = [{"rootings": names, "parts": [part(range(leaves), proof=[0, 1])]}]
