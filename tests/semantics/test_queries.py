from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from abacist.semantics.queries import Cell, Graph, query, same

SIZE = 6


class Sheet:
    """Cells that each add up some others. A cell stops at the first odd one, so what it reads depends on values."""

    def __init__(self, rows):
        self.graph, self.memos, self.runs = Graph(), {}, []
        self.cells = [Cell(row) for row in rows]


@query(on_cycle=-2, keep=True)
def total(sheet, index):
    sheet.runs.append(index)
    value, others = sheet.graph.read(sheet.cells[index])
    for other in others:
        value += (part := total(sheet, other))
        if part % 2:
            break
    return value


places = st.integers(0, SIZE - 1)
rows = st.tuples(st.integers(0, 3), st.lists(places, max_size=3))


@given(st.lists(rows, min_size=SIZE, max_size=SIZE), st.lists(st.tuples(places, rows, st.lists(places)), max_size=8))
def test_results_do_not_depend_on_history_even_with_cycles(first, steps):
    sheet = Sheet(first)
    for index, row, asked in steps:
        sheet.graph.write(sheet.cells[index], row)
        fresh = Sheet([cell.value for cell in sheet.cells])
        expected = [total(fresh, place) for place in range(SIZE)]
        assert [total(sheet, place) for place in asked] == [expected[place] for place in asked]


def test_a_change_stops_at_the_first_result_that_stays_the_same():
    sheet = Sheet([(0, [1]), (0, [2]), (2, [])])
    assert total(sheet, 0) == 2
    sheet.runs.clear()
    sheet.graph.write(sheet.cells[1], (2, []))
    assert (total(sheet, 0), sheet.runs) == (2, [1])


def test_only_the_members_of_a_cycle_get_its_value():
    sheet = Sheet([(10, [1]), (0, [2]), (0, [1])])
    assert [total(sheet, place) for place in range(3)] == [8, -2, -2]


def test_values_that_only_python_finds_equal_are_different():
    assert same((1, {"a": [Decimal("1.50")]}), (1, {"a": [Decimal("1.50")]}))
    assert not any(same(*pair) for pair in [(1, True), (1, 1.0), (0.0, -0.0), ([Decimal("1.5")], [Decimal("1.50")])])
