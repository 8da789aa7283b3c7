"""What a document costs, which are claimed, and what the settings change."""

import json
import re
from pathlib import Path

import pytest

from abacist.ide.completion import complete
from abacist.languages import get_language
from abacist.project.evaluation import evaluate
from abacist.project.workspace import Workspace
from abacist.semantics.analysis import definition_of, diagnostics_of, facts_of
from abacist.semantics.language import Options
from tests.support.work import redone

LANGUAGE = get_language("jsonlogic")
ROOT = Path(__file__).parents[4]
RULES = [f'"rule{number}": {{">": [{{"var": "a"}}, {number}]}}' for number in range(100, 200)]
DOCUMENT = "{\n  " + ",\n  ".join(RULES) + "\n}\n"
LOCK = json.dumps({f"package-{number}": {"version": "1.0.0"} for number in range(5_000)}, indent=2)


def opened(text, path=None, **options):
    return Workspace(lambda *_: Options(**options)).open(path, LANGUAGE, text)


def codes(text, **options):
    return [item.code.name for item in diagnostics_of(opened(text, **options))]


def example(name, old="", new=""):
    path = ROOT / "examples" / "jsonlogic" / name
    return opened(path.read_text("utf-8").replace(old, new, 1), path)


@pytest.mark.parametrize("typed", ["1500", "[150", '"150', "{150"])
def test_an_edit_in_a_rule_redoes_that_rule_alone(typed):
    edited = RULES[50].replace(", 150", f", {typed}")
    assert redone(opened(DOCUMENT), RULES[50], edited) == [[edited], [edited]]


def test_a_new_item_leaves_the_rules_after_it_alone():
    items = [{"when": {">": [{"var": "a"}, number]}} for number in range(20)]
    parsed, checked = redone(opened(json.dumps(items)), "[", '[{"when": {"!": [{"var": "b"}]}}, ')
    assert [text for text in {*parsed, *checked} if "var" in text] == ['"when": {"!": [{"var": "b"}]}']


def test_no_piece_of_a_sound_document_looks_far_ahead():
    file = opened(DOCUMENT.replace("{", '{"version": 1,', 1))
    assert max(unit.piece.ahead for unit in file.units) < 1_000


def test_json_without_rules_is_not_read():
    assert not opened(LOCK).is_read
    assert not opened(LOCK, is_named=True).is_read
    assert not opened("// A comment.\n{}").is_read


@pytest.mark.parametrize("text", [LOCK, '{\n  "a": {"version": "1.0.0"}\n}'], ids=["large", "small"])
@pytest.mark.parametrize("wrong", ['"1.0.0",', "'1.0.0'", "NaN", '"1.0.0" "a"', '"1.0.0'])
def test_a_named_file_gets_its_syntax_error(text, wrong):
    text = text.replace('"1.0.0"', wrong, 1)
    (found,) = diagnostics_of(opened(text, is_named=True))
    assert found.code.name == "syntax-error"
    assert 0 <= found.start - text.index(wrong) <= len(wrong)


def test_a_stated_file_is_a_rule_without_evidence():
    assert codes('{"frob": [1]}') == []
    assert codes('{"frob": [1]}', is_stated=True) == ["unknown-operator"]


def test_a_stated_schema_keeps_its_own_conditions():
    assert codes('{"a": {"condition": {"disabled": true}, "value": {"$evaluation": 1}}}', is_stated=True) == []


def test_settings_name_operators_and_places():
    rule = '{"and": [{"geo.near": [{"var": "a"}]}, {"between": [1, 2]}]}'
    assert codes(rule) == ["unknown-operator"] * 2
    assert codes(rule, settings={"operators": ("between", "geo.*")}) == []
    document = '{"steps": [{"guard": {"frob": 1}}]}'
    assert codes(document) == []
    assert codes(document, settings={"rules": ("steps[].guard",)}) == ["unknown-operator"]


@pytest.mark.parametrize(
    ("rule", "count"),
    [
        ('{"<": [1, {"var": "a"}, 3]}', 1),
        ('{"+": [{"var": "a"}, {"+": [1, {"*": [null, 2]}]}]}', 1),
        ('{"<": [{"var": "day"}, "2024-01-01"]}', 1),
        ('{"!": {"!": {"var": "a"}}}', 1),
        ('{"<": [{"var": "a"}, {"+": [1, 2]}]}', 0),
    ],
)
def test_dialect_differences_are_reported_when_asked_for(rule, count):
    assert "dialect-difference" not in codes(rule)
    assert codes(rule, enabled_codes=frozenset(["dialect-difference"])).count("dialect-difference") == count


@pytest.mark.parametrize(
    ("name", "old", "new", "wanted"),
    [
        ("free-shipping.rule.json", "address.country", "§", "customer.is_member"),
        ("free-shipping.rule.json", "kilograms", "§", "price"),
        ("free-shipping.rule.json", "current.price", "§", "current.count"),
        ("free-shipping.rule.json", '"none"', '"§"', "some"),
        ("shop.flagd.json", '{ "$ref": "is-staff" }', '{ "§" }', "starts_with"),
        ("parking-fee.jsonlogic", "[8,", '[{"var": "§"},', "minutes"),
        ("shop.flagd.json", "is-staff", "§", "is-staff"),
        ("shop.flagd.json", '["compact"', '["§"', "classic"),
        ("bicycle-lease.schema.json", "#/properties/months", "§", "#/$params/rates/yearly"),
    ],
)
def test_completion_inside_strings(name, old, new, wanted):
    cursor = example(name, old, new).text.index("§")
    assert wanted in [item.label for item in complete(example(name, old, new.replace("§", "")), cursor).items]


@pytest.mark.parametrize(
    ("name", "used"),
    [
        ("shop.flagd.json", {"classic", "compact", "false", "is-staff"}),
        ("bicycle-lease.schema.json", {"price", "months", "insured", "$params", "rates", "yearly", "insurance"}),
    ],
)
def test_references_lead_to_their_keys(name, used):
    references = [(unit, reference) for unit in example(name).units for reference in facts_of(unit).references]
    pairs = {(unit.text[item.start : item.end], definition_of(item.symbol).name) for unit, item in references}
    assert pairs == {(name, name) for name in used}


def test_the_table_of_differences_is_true():
    page = (ROOT / "docs" / "jsonlogic.md").read_text("utf-8")
    data = json.loads(re.search(r"on the data `(.*)`", page)[1])
    rows = [line.strip("| ").split(" | ") for line in page.splitlines() if line.startswith("| `{")]
    assert len(rows) > 30
    for rule, *cells in rows:
        found = []
        for dialect in ("json-eval-rs", "json-logic-js", "community"):
            result = evaluate(LANGUAGE, rule.strip("`"), Options(dialect, data=data))
            outcomes = {"type": "refused", "runtime": f"throws {result.failure}".strip(), None: f"`{result.text}`"}
            found.append(outcomes[result.error])
        assert found == cells, rule
