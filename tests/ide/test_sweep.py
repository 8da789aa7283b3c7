"""A quick slice of benchmarks/sweep.py, and every fix that the spec's snippets offer."""

import random
from collections import Counter
from pathlib import Path

import pytest

from abacist.ide.actions import HIDING_FAULTS, quick_fixes
from abacist.languages import ENDINGS
from abacist.text.spans import apply_edits
from benchmarks.sweep import Sweep, sources
from tests.support.features import faults, open_text
from tests.support.spec import cases

EXAMPLES = Path(__file__).parents[2] / "examples"


def snippets(language):
    found = [snippet for case in cases() for snippet in case.snippets if snippet.language == language]
    return [snippet for snippet in found if not {"eval", "file"} & snippet.options.keys()]


@pytest.mark.parametrize("language", ENDINGS)
def test_no_feature_fails_anywhere(language):
    sweep = Sweep(EXAMPLES / language, places=3)
    for source in sources(EXAMPLES / language, limit=2):
        sweep.visit(*source)
    for number, snippet in enumerate(random.Random(0).sample(every := snippets(language), min(len(every), 8))):
        sweep.visit(f"untitled:{number}", language, snippet.text)
    assert sweep.faults == []
    assert sweep.counts["files"] > 2


@pytest.mark.parametrize("language", ENDINGS)
def test_every_fix_in_the_spec_removes_its_fault_and_adds_none(language):
    failed, tried = [], 0
    for snippet in snippets(language):
        dialect = snippet.options.get("dialect")
        file = open_text(language, snippet.text, dialect)
        before = faults(file)
        for fault in before:
            for action in quick_fixes(file, fault, [fault]):
                tried += 1
                after = faults(open_text(language, apply_edits(file.text, action.edits), dialect))
                left, known = (Counter(item.code.name for item in items) for items in (after, before))
                is_still_there = any((item.start, item.message) == (fault.start, fault.message) for item in after)
                if is_still_there or (left - known and fault.code not in HIDING_FAULTS):
                    line = file.lines.line_text(file.lines.position(fault.start).line)
                    failed.append(f"{line.strip()}: {action.title}")
    assert (failed, bool(tried)) == ([], True)
