"""Passing over plain data finds what reading it token by token finds."""

import json
import random
from unittest.mock import patch

import pytest

from abacist.languages.jsonlogic.check.checker import hosts_of
from abacist.languages.jsonlogic.syntax.document import scanner
from abacist.semantics.analysis import diagnostics_of
from abacist.text.spans import Edit
from tests.support.files import open_text

RULE = {"iff": [{"var": "a"}]}
SPECIAL = [
    RULE,
    {"rule": {"/": [1, 2, {"catt": []}]}},
    {"calculateValue": {"catt": ["a"]}},
    {"components": [{"key": "a", "type": "text"}]},
    {"Engine": "CERTLOGIC"},
]
MISTAKES = ["NaN", "[1,]", "[1 2]", '{"a" 1}', "01", "'a'", '"\\x"']


def data(chance, depth):
    if depth == 0:
        return chance.choice([1, -2.5, None, True, "text", 'a "], {', [], {}])
    values = [data(chance, depth - 1) for _ in range(chance.randint(5, 9))]
    if depth == 2 and chance.random() < 0.06:
        values[chance.randrange(5)] = chance.choice([*SPECIAL, "MISTAKE"])
    return chance.choice([values, {"id": "label", **{f"k{index}": value for index, value in enumerate(values)}}])


def outcome(file):
    return [(item.start, item.message) for item in diagnostics_of(file)], hosts_of(file)


@pytest.mark.parametrize("seed", range(12))
def test_the_result_is_the_same(seed, monkeypatch):
    monkeypatch.setattr(scanner, "_MANY_PIECES", 1 + seed % 2)  # These documents are short.
    chance = random.Random(seed)
    text = json.dumps({"rows": [data(chance, 4)], "rule": RULE}, indent=chance.choice([None, 1]))
    text = text.replace('"MISTAKE"', chance.choice(MISTAKES), 1)
    file = open_text("jsonlogic", text)
    assert any(unit.kind == scanner.PLAIN_DATA for unit in file.units)
    with patch.object(scanner, "plain_run", return_value=None):
        slow = open_text("jsonlogic", text)
    assert outcome(file) == outcome(slow)

    start = text.index("true", len(text) // 2)
    file.host.edit(file, Edit(start, start + len("true"), json.dumps(RULE)))
    fresh = open_text("jsonlogic", file.text)
    assert [unit.text for unit in file.units] == [unit.text for unit in fresh.units]
    assert outcome(file) == outcome(fresh)
