"""Adama's values, rows and library. What expressions give is tested in tests/spec/adama/library/."""

import math
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from abacist.languages.adama.data import types
from abacist.languages.adama.data.values import Constant, Some, double_text, encode, source_of, write
from abacist.languages.adama.library import builtins
from abacist.languages.adama.library.dialects import COMPILER, DIALECTS
from abacist.languages.adama.library.evaluation import evaluate
from abacist.languages.adama.library.operator_selection import select_operator
from abacist.languages.adama.library.operators import ENTRIES, operator_entry
from abacist.languages.adama.library.pitfalls import find_pitfall
from abacist.languages.adama.library.promotions import rows_of
from abacist.languages.adama.library.traits import traits_of
from abacist.semantics.overloads import Selection
from abacist.semantics.table import Form
from abacist.text.utf16 import code_units
from tests.support.files import outcome

EDGES = {
    "int": [0, -1, 7, -(2**31)],
    "long": [0, 2**32, 2**63 - 1],
    "double": [-0.0, 2.5, -1e308, math.inf, math.nan],
    "complex": [0j, complex(math.inf, -1)],
    "bool": [True, False],
    "string": ["", "%a \ud83d"],
    "date": [(2024, 1, 31), (999_999_999, 12, 31)],
    "time": [0, 1439],
    "timespan": [-90.5, math.inf],
    "vec2": [(0.0, math.nan)],
    "vec3": [(1.0, 2.0, 3.0)],
}
DOUBLES = st.floats(allow_nan=False, allow_infinity=False)


def edges(type_):
    if type_.kind == "maybe":
        return [Constant(type_, None), *(Constant(type_, Some(edge.value)) for edge in edges(type_.arguments[0])[:2])]
    return [Constant(type_, value) for value in EDGES.get(type_.kind, [])]


def check_on_edges(selection):
    for operands in product(*map(edges, selection.operands)):
        find_pitfall(selection, operands)
        result = evaluate(selection, operands)
        if isinstance(result, Constant):
            assert result.type == selection.result
            assert write(result).encode()
            encode(result)


@pytest.mark.parametrize("dialect", DIALECTS.values(), ids=DIALECTS)
def test_every_row_is_selected_and_has_an_outcome_at_the_edges(dialect):
    for entry in ENTRIES:
        if not (traits_of(entry).chooses_branch or traits_of(entry).looks_up_key):
            for operands, result in rows_of(entry.name, 2 if entry.form is Form.INFIX else 1, dialect).items():
                selection = select_operator(operator_entry(entry.name, entry.form, dialect), operands, dialect)
                assert selection.result == result
                assert selection.row in selection.entry.rows
                check_on_edges(selection)


def test_every_overload_is_selected_and_has_an_outcome_at_the_edges():
    for name, function in builtins._library().items():
        for signature in function.overloads:
            selection = builtins.select_function(*name.split("."), signature.parameters)
            assert (selection.parameters, selection.result) == signature
            check_on_edges(selection)


def test_every_library_function_is_in_a_known_library():
    assert {entry.group for entry in builtins.entries()} <= set(builtins.LIBRARIES)


@pytest.mark.parametrize("spelling", ["+", "%", "<", "==", "&&", "+=", "inside"])
def test_an_unknown_operand_is_never_refused(spelling):
    entry = operator_entry(spelling, Form.INFIX, COMPILER)
    assert isinstance(select_operator(entry, (types.ASSET, types.UNKNOWN), COMPILER), Selection)


@pytest.mark.parametrize(
    ("number", "text"),
    [(1e-3, "0.001"), (1e7, "1.0E7"), (-12345678.9, "-1.23456789E7"), (5e-324, "4.9E-324"), (-math.inf, "-Infinity")],
)
def test_doubles_print_as_in_java(number, text):
    assert double_text(number) == text


def test_constants_are_equal_only_if_they_are_the_same():
    assert Constant(types.DOUBLE, 0.0) != Constant(types.DOUBLE, -0.0)
    assert Constant(types.DOUBLE, float("nan")) == Constant(types.DOUBLE, float("nan"))


@given(
    st.one_of(
        st.integers(-(2**31), 2**31 - 1).map(lambda value: Constant(types.INT, value)),
        DOUBLES.map(lambda value: Constant(types.DOUBLE, value)),
        DOUBLES.map(lambda value: Constant(types.TIMESPAN, value)),
        DOUBLES.map(lambda value: Constant(types.maybe_of(types.DOUBLE), Some(value))),
        st.builds(complex, DOUBLES, DOUBLES).map(lambda value: Constant(types.COMPLEX, value)),
        st.text(max_size=8).map(lambda value: Constant(types.STRING, code_units(value))),
    )
)
def test_a_value_s_source_evaluates_to_it(constant):
    if source := source_of(constant):
        expected = f"{write(constant)} : {constant.type}"
        assert outcome("adama", source, expected) == expected
