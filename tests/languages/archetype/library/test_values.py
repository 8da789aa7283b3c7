"""What Archetype's tables and values must satisfy as a whole. Single cases are in tests/spec/archetype/library/."""

from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.literals import read_literal
from abacist.languages.archetype.data.types import BOOL, BYTES, INT, NAT, RATIONAL, STRING, TEZ, UNKNOWN
from abacist.languages.archetype.data.values import MAX_MUTEZ, Constant, Rational, encode, write
from abacist.languages.archetype.library import builtins, operators
from abacist.languages.archetype.library.evaluation import evaluate, make_some, make_tuple
from abacist.languages.archetype.library.table import TYPES
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.overloads import Refusal, Selection

seeded = settings(derandomize=True, max_examples=60, deadline=None, database=None)
rationals = st.builds(Rational, st.integers(), st.integers(min_value=1))


def constants(type_, values):
    return values.map(lambda value: Constant(type_, value))


def operate(spelling, *operands):
    return evaluate(operators.select_operator(spelling, tuple(item.type for item in operands)), operands)


def call(name, *arguments):
    return evaluate(builtins.select_function(name, tuple(item.type for item in arguments)), arguments)


@pytest.mark.parametrize(("spelling", "arity"), list(operators.OPERATORS))
def test_the_promotion_table_is_exactly_what_inference_accepts(spelling, arity):
    selections = [
        operators.select_operator(spelling, operands) for operands in product(types.BASE_TYPES.values(), repeat=arity)
    ]
    applied = {selection.row for selection in selections if isinstance(selection, Selection)}
    assert applied == set(operators.OPERATORS[spelling, arity].entry.rows)


def test_every_base_type_is_documented():
    assert set(types.BASE_TYPES) <= set(TYPES)


def test_an_unknown_operand_is_never_refused_and_claims_only_what_is_certain():
    assert operators.select_operator("<", (UNKNOWN, NAT)).result == BOOL
    assert operators.select_operator("*", (UNKNOWN, TEZ)).result == TEZ
    assert operators.select_operator("+", (UNKNOWN, NAT)).result == UNKNOWN
    assert operators.select_operator("+", (UNKNOWN, BOOL)).result == UNKNOWN
    assert builtins.select_function("nth", (UNKNOWN, NAT)).result == types.option_of(UNKNOWN)
    assert builtins.select_function("length", (types.list_of(UNKNOWN),)).result == NAT


def test_a_type_variable_is_bound_by_its_first_use():
    assert isinstance(builtins.select_method("add", types.set_of(INT), (NAT,)), Selection)
    refusal = builtins.select_method("add", types.set_of(NAT), (INT,))
    assert isinstance(refusal, Refusal)
    assert refusal.reason == "mismatch"


def test_a_method_takes_several_arguments_for_one_tuple():
    pair = types.tuple_of(NAT, STRING)
    assert builtins.select_method("contains", types.set_of(pair), (NAT, STRING)).parameters[1] == pair


def test_the_methods_of_a_type():
    names = [entry.name for entry in builtins.methods_of(types.map_of(NAT, NAT, "big_map"))]
    assert sorted(names) == ["contains", "put", "remove", "update"]


def test_types_are_spelled_as_the_grammar_wants_them():
    pair = types.tuple_of(NAT, types.named("record", "offer", "shop"))
    assert str(types.map_of(pair, pair)) == "map<nat * offer, (nat * offer)>"
    assert types.spell(types.tuple_of(pair, INT), "market") == "(nat * shop::offer) * int"


@seeded
@given(st.integers(), st.integers().filter(bool))
def test_division_is_euclidean(dividend, divisor):
    operands = Constant(INT, dividend), Constant(INT, divisor)
    quotient, remainder = operate("div", *operands).value, operate("%", *operands).value
    assert quotient * divisor + remainder == dividend
    assert 0 <= remainder < abs(divisor)


@seeded
@given(rationals, rationals)
def test_rationals_have_the_right_value_however_they_are_stored(left, right):
    first, second = Fraction(*left), Fraction(*right)
    expected = {"+": first + second, "-": first - second, "*": first * second} | (
        {"/": first / second} if second else {}
    )
    for spelling, value in expected.items():
        assert Fraction(*operate(spelling, Constant(RATIONAL, left), Constant(RATIONAL, right)).value) == value
    assert operate("<", Constant(RATIONAL, left), Constant(RATIONAL, right)).value == (first < second)


@seeded
@given(st.integers())
def test_an_int_survives_bytes(number):
    assert call("bytes_to_int", call("int_to_bytes", Constant(INT, number))).value == number


@seeded
@given(
    st.one_of(
        constants(TEZ, st.integers(0, MAX_MUTEZ)),
        constants(INT, st.integers(min_value=0)),
        constants(types.DURATION, st.integers(min_value=0)),
        constants(types.DATE, st.integers(-(10**10), 10**11)),
        constants(BYTES, st.binary()),
        constants(STRING, st.text('ant"\\\n ')),
    )
)
def test_a_written_value_reads_back(constant):
    assert read_literal(write(constant)).outcome == constant._replace(literal=True)


def test_values_as_json():
    items = [read_literal(text).outcome for text in ("1.5", "2mtz", "1970-01-02", "0xFF", "true")]
    expected = [{"numerator": 3, "denominator": 2}, 2000, 86400, "0xff", True]
    assert encode(make_some(make_tuple(items))) == {"some": expected}


@pytest.mark.parametrize(
    ("start", "grow"),
    [
        ("3", lambda value: operate("*", value, value)),
        ('"a"', lambda value: operate("+", value, value)),
        ("3", lambda value: make_tuple([value, value])),
        ("3", make_some),
    ],
)
def test_a_value_that_keeps_growing_is_given_up(start, grow):
    value = read_literal(start).outcome
    for _ in range(60):
        value = grow(value) if isinstance(value, Constant) else value
    assert value is NO_VALUE
