"""A quick, seeded slice of benchmarks/fuzz.py."""

import signal
from pathlib import Path
from unittest.mock import patch

import pytest

from abacist.languages import ENDINGS, get_language
from abacist.semantics.queries import Graph
from benchmarks.fuzz import Fuzzer, described, seed_texts
from tests.support.spec import cases

EXAMPLES = Path(__file__).parent.parent / "examples"

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="the fuzzer stops a hang with a timer")


def fuzzer_of(language):
    snippets = [snippet for case in cases() for snippet in case.snippets if "eval" not in snippet.options]
    texts = [snippet.text for snippet in snippets if snippet.language == language]
    return Fuzzer(get_language(language), [*seed_texts(language, [EXAMPLES]), *texts], seed=0)


@pytest.mark.parametrize("language", ENDINGS)
def test_no_input_breaks_analysis(language):
    fuzzer = fuzzer_of(language)
    assert [described(*finding) for finding in fuzzer.run(400)] == []
    assert fuzzer.counts["that parse"] > 150
    assert fuzzer.counts["with a value"] > 5


def test_a_crash_is_found_and_shrunk():
    language = get_language("archetype")
    check = language.check
    with patch.object(language, "check", lambda unit: 1 / 0 if "+" in unit.text else check(unit)):
        fault, case = next(fuzzer_of("archetype").run(400))
    assert (fault.kind.split()[0], case.text, case.edits) == ("ZeroDivisionError", "+", ())


def test_a_stale_result_is_found():
    with patch.object(Graph, "write", lambda graph, cell, value: setattr(cell, "value", value)):
        kinds = (fault.kind for fault, _ in fuzzer_of("archetype").run(400))
        assert "incremental results differ" in kinds
