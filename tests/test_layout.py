"""Code that parses is read in the same way whatever its indentation, empty lines and line breaks."""

from random import Random

import pytest

from tests.support.layouts import ABOUT_LAYOUT, LANGUAGES, findings, programs, unindented, with_gaps


def meaning(language, text):
    return [finding for finding in findings(language, text) if finding[0] not in ABOUT_LAYOUT]


@pytest.mark.parametrize("language", LANGUAGES)
def test_layout_changes_no_diagnostic(language):
    random = Random(1)

    def shuffled(gap):
        return "\n" * random.randint(1, 3) + " " * random.choice([0, 0, 1, 2, 7]) if "\n" in gap else gap

    for text in programs(language):
        expected = meaning(language, text)
        layouts = [unindented(language, text), with_gaps(language, text, shuffled)]
        if "abacist:" not in text:
            layouts.append(with_gaps(language, text, lambda gap: gap and "\n\n"))
        for layout in layouts:
            assert meaning(language, layout) == expected, layout


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("adama", "#next\n\nint a;\n"),
        ("adama", "int a;\n@load\n\nint b = a;\n"),
        ("adama", "procedure p(int a)\n\nint b = a;\n"),
        ("archetype", "archetype a\nentry f(e : contract<nat>) {\ntransfer 0tz to\n\nentry e(1)\n}\n"),
    ],
)
def test_what_looks_like_a_declaration_may_be_more_of_one(language, text):
    assert [code for code, _ in findings(language, text) if not code.startswith("unused")] == []
