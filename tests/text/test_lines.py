import pytest
from hypothesis import given
from hypothesis import strategies as st

from abacist.text.lines import Encoding, LineIndex
from abacist.text.spans import Edit, apply_edits, difference

texts = st.text("ab\r\n\f\u2028é😀", max_size=12)


@pytest.mark.parametrize(("encoding", "column"), [(Encoding.UTF32, 2), (Encoding.UTF16, 3), (Encoding.UTF8, 5)])
def test_columns_count_the_encodings_units(encoding, column):
    lines = LineIndex("x\n😀 TODO")
    assert lines.position(4, encoding) == (1, column)
    assert lines.offset(1, column, encoding) == 4


def test_only_lf_crlf_and_cr_end_a_line():
    lines = LineIndex("a\fb\u2028c\nd\r\ne\rf")
    assert [lines.line_text(line) for line in range(lines.line_count)] == ["a\fb\u2028c", "d", "e", "f"]


def test_places_past_an_end_mean_that_end():
    lines = LineIndex("ab\r\ncd")
    assert [lines.offset(0, 9), lines.offset(1, 9), lines.offset(7, 0)] == [2, 6, 6]


def test_a_place_inside_a_character_means_its_start():
    assert LineIndex("a😀b").offset(0, 2, Encoding.UTF16) == 1


@given(texts, st.lists(st.tuples(st.integers(0, 30), st.integers(0, 4), texts), max_size=6))
def test_edits_give_the_lines_of_a_fresh_index(text, edits):
    lines = LineIndex(text)
    for start, length, new in edits:
        start = min(start, len(lines.text))
        lines.apply(Edit(start, min(start + length, len(lines.text)), new))
        fresh = LineIndex(lines.text)
        assert [lines.position(n) for n in range(len(lines.text) + 1)] == [
            fresh.position(n) for n in range(len(lines.text) + 1)
        ]


@given(texts, texts)
def test_the_difference_turns_one_text_into_the_other(old, new):
    assert apply_edits(old, [difference(old, new)]) == new
