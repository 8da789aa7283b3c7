"""Every diagnostic code has an example, in the `codes.md` beside its `codes.py`."""

import pytest

from abacist.ide.code_examples import example_of, example_pages, sections
from scripts.reference import all_codes, output_of
from tests.support.command import abacist


def test_each_code_has_one_example_and_each_example_has_a_code():
    named = [code for path in example_pages() for code, _ in sections(path.read_text("utf-8"))]
    assert sorted(named) == sorted(all_codes()), "CONTRIBUTING.md says how to add an example to a `codes.md`"


@pytest.mark.parametrize("code", all_codes())
def test_an_example_draws_its_code_and_its_right_twin_does_not(code):
    example = example_of(code)
    assert example, "CONTRIBUTING.md says how to add an example to a `codes.md`"
    assert f"[{code}]: " in output_of(example, example.files)
    if example.right_files:
        output = output_of(example, (*example.files, *example.right_files))
        assert f"[{code}]: " not in output
        assert ": 0 errors, 0 warnings" in output


def test_explain_shows_the_source_the_output_and_the_right_twin():
    shown = abacist("explain", "dropped-remainder").stdout
    parts = ["(defconst HALF (/ 1 2))", "$ abacist check", "warning[dropped-remainder]: ", "(/ 1.0 2.0)"]
    places = [shown.index(part) for part in parts]
    assert places == sorted(places)
