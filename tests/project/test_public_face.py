"""The public functions say what they take, and take the same options of preparation."""

import inspect
import re

import pytest

import rspr_verified as rv
from rspr_verified import solver, testing
from rspr_verified.preparation.options import Preparation

pytestmark = pytest.mark.source

FUNCTIONS = [
    function
    for module in (rv, solver, testing)
    for name in module.__all__
    if inspect.isfunction(function := getattr(module, name))
]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_each_parameter_is_documented(function):
    words = set(re.findall(r"\w+", function.__doc__.partition(">>>")[0]))
    assert set(inspect.signature(function).parameters) - words == set()


@pytest.mark.parametrize(
    ("function", "lacking"),
    [
        (rv.exact, set()),
        (rv.verify, set()),
        (rv.matrix, set()),
        (rv.approximate, {"best_root"}),
        (rv.agreement_forest, {"best_root"}),
        (rv.read_tree, {"best_root", "shared_leaves"}),
        (rv.read_trees, {"best_root", "shared_leaves"}),
    ],
)
def test_each_option_of_preparation_is_a_keyword(function, lacking):
    assert set(Preparation._fields) - set(inspect.signature(function).parameters) == lacking
