from decimal import Decimal
from unittest.mock import patch

from hypothesis import given, settings
from hypothesis import strategies as st

from abacist.semantics.queries import Cell, Graph, query, same

SIZE = 6


class Row:
    """Adds up some other rows. It stops at the first odd one, so what it reads depends on values."""

    def __init__(self, sheet, content):
        self.sheet, self.graph, self.memos, self.cell = sheet, sheet.graph, {}, Cell(content)


class Sheet:
    def __init__(self, contents):
        self.graph, self.runs = Graph(), []
        self.rows = [Row(self, content) for content in contents]

    def write(self, index, content, settle=False):
        row = self.rows[index]
        self.graph.write_and_settle(row.cell, content, row) if settle else self.graph.write(row.cell, content)

    def totals(self, places):
        return [total(self.rows[place]) for place in places]


@query(on_cycle=-2, keep=True)
def total(row):
    return min(added(row), 9)


@query(on_cycle=-2)
def added(row):
    row.sheet.runs.append(row.sheet.rows.index(row))
    value, others = row.graph.read(row.cell)
    for other in others:
        value += (part := total(row.sheet.rows[other]))
        if part % 2:
            break
    return value


places = st.integers(0, SIZE - 1)
contents = st.tuples(st.integers(0, 3), st.lists(places, max_size=2))
steps = st.lists(st.tuples(places, contents, st.booleans(), st.lists(places)), max_size=10)


@settings(max_examples=300)
@given(st.lists(contents, min_size=SIZE, max_size=SIZE), steps)
def test_results_do_not_depend_on_history_even_with_cycles(first, steps):
    sheet = Sheet(first)
    for index, content, settle, asked in steps:
        sheet.graph.sweep()
        sheet.write(index, content, settle)
        expected = Sheet([row.cell.value for row in sheet.rows]).totals(range(SIZE))
        assert sheet.totals(asked) == [expected[place] for place in asked]


@settings(max_examples=200)
@given(st.lists(contents, min_size=SIZE, max_size=SIZE), steps, st.integers(1, 5))
def test_results_do_not_depend_on_which_queries_are_postponed(first, steps, depth):
    sheet = Sheet(first)
    for index, content, settle, asked in steps:
        with patch("abacist.semantics.queries._MAX_DEPTH", depth):
            sheet.graph.sweep()
            sheet.write(index, content, settle)
            totals = sheet.totals(asked)
        assert totals == Sheet([row.cell.value for row in sheet.rows]).totals(asked)


def test_a_chain_may_be_longer_than_the_call_stack():
    sheet = Sheet([*((0, [index + 1]) for index in range(2_000)), (2, [])])
    with patch("abacist.semantics.queries._MAX_DEPTH", 20):
        assert sheet.totals([0]) == [2]
    assert len(sheet.runs) <= 2 * len(sheet.rows)


def test_a_change_stops_at_the_first_result_that_stays_the_same():
    sheet = Sheet([(0, [1]), (0, [2]), (2, [])])
    assert sheet.totals([0]) == [2]
    sheet.runs.clear()
    sheet.write(1, (2, []))
    assert (sheet.totals([0]), sheet.runs) == ([2], [1])


def test_settling_leaves_users_unmarked_if_the_result_stays_the_same():
    sheet = Sheet([(0, [1]), (0, [2]), (2, [])])
    sheet.totals([0])
    sheet.write(1, (2, []), settle=True)
    assert not any(memo.dirty for memo in sheet.rows[0].memos.values())


def test_only_the_members_of_a_cycle_get_its_value():
    assert Sheet([(10, [1]), (0, [2]), (0, [1])]).totals(range(3)) == [8, -2, -2]


def test_values_that_only_python_finds_equal_are_different():
    assert same((1, {"a": [Decimal("1.50")]}), (1, {"a": [Decimal("1.50")]}))
    assert not any(same(*pair) for pair in [(1, True), (1, 1.0), (0.0, -0.0), ([Decimal("1.5")], [Decimal("1.50")])])
