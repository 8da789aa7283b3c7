"""Any run of edits and interrupted checks gives the results of a fresh analysis, in every language."""

import re
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from abacist.languages import ENDINGS, language_of
from abacist.semantics.analysis import diagnostics_of
from abacist.text.interruption import Interrupted, stop_when
from abacist.text.spans import Edit
from benchmarks.fuzzing.results import everything
from tests.support.files import open_text
from tests.support.spec import cases

EXAMPLES = Path(__file__).parent.parent / "examples"
TYPED = [*'(){}[]";,.:=+-1x \n', "/*", "*/", "(*", "*)", "//", "\r\n", "😀", ""]


def programs(language):
    snippets = [snippet for case in cases() for snippet in case.snippets if "eval" not in snippet.options]
    examples = [path for path in sorted(EXAMPLES.rglob("*")) if language_of(path) == language]
    return st.one_of(
        st.sampled_from([(path, path.read_text("utf-8")) for path in examples]),
        st.sampled_from([(None, snippet.text) for snippet in snippets if snippet.language == language]),
    )


def random_edit(random, text):
    words = [match.span() for match in re.finditer(r"\w+|\S", text)] or [(0, 0)]
    lines = [match.span() for match in re.finditer(r".*\n", text)] or [(0, 0)]
    match random.randrange(5):
        case 0:
            return Edit(*random.choice(words), text[slice(*random.choice(words))])
        case 1:
            return Edit(*random.choice(lines), "")
        case 2:
            start = random.choice(lines)[0]
            return Edit(start, start, text[slice(*random.choice(lines))])
    start = random.randint(0, len(text))
    return Edit(start, min(start + random.choice([0, 0, 1, 30]), len(text)), random.choice(TYPED))


@pytest.mark.parametrize("language", ENDINGS)
def test_edits_give_the_results_of_a_fresh_analysis(language):
    @settings(max_examples=60)
    @given(programs(language), st.randoms(use_true_random=True))
    def check(program, random):
        path, text = program
        file = open_text(language, text, path=path)
        with suppress(Interrupted), stop_when(lambda: random.random() < 0.02):
            diagnostics_of(file)
        undo = []
        for _ in range(8):
            if undo and random.random() < 0.4:
                edit = undo.pop()
            else:
                edit = random_edit(random, file.text)
                undo.append(Edit(edit.start, edit.start + len(edit.text), file.text[edit.start : edit.end]))
            with stop_when(lambda: True):  # An edit is always made whole.
                file.host.edit(file, edit)
            for _ in range(random.randrange(3)):
                with suppress(Interrupted), stop_when(lambda: random.random() < 0.05):
                    diagnostics_of(file)
            if random.random() < 0.8:  # Several edits may come between two analyses.
                assert everything(file) == everything(open_text(language, file.text, path=path))
                assert [item.message for item in diagnostics_of(file) if item.code.name == "internal-error"] == []

    check()
