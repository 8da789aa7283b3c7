"""Completion and definition from a schema, `eval` of files, and examples as tests."""

import json

import pytest

from abacist.ide.completion import complete
from abacist.ide.hover import hover
from abacist.ide.navigation import go_to_definition
from abacist.languages import get_language
from abacist.project.workspace import Workspace
from abacist.semantics.analysis import diagnostics_of, facts_of
from abacist.semantics.language import Options
from abacist.text.spans import Edit
from tests.support.command import abacist, found, write
from tests.support.work import redone

LANGUAGE = get_language("jsonlogic")
SCHEMA = json.dumps(
    {
        "properties": {"buyer": {"$ref": "#/$defs/person"}, "lines": {"items": {"properties": {"count": {}}}}},
        "$defs": {"person": {"properties": {"tier": {"enum": ["gold", "basic"], "description": "How loyal."}}}},
    }
)
FORM = """{"components": [
  {"type": "radio", "values": [{"value": "card"}], "key": "pay"},
  {"type": "textfield", "key": "holder", "conditional": {"json": %s}}
]}"""
FLAGS = '{"flags": {\n%s\n"a": {"state": "%s", "variants": {"on": 1}, "defaultVariant": "%s", "targeting": %s}}}'
RULE = '{"and": [{">": [{"var": "n"}, 5]}, {"var": "ok"}]}'


def at_cursor(folder, text, **options):
    write(folder, {"a.data.schema.json": SCHEMA} if "components" not in text else {})
    file = Workspace(lambda *_: Options(**options)).open(folder / "a.json", LANGUAGE, text.replace("§", ""))
    return file, text.index("§")


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ('{"!": {"var": "§"}}', {"buyer", "buyer.tier", "lines.0.count"}),
        ('{"some": [{"var": "lines"}, {"var": "§"}]}', {"count"}),
        ('{"!": {"val": ["buyer", "§"]}}', {"tier"}),
        ('{"==": [{"var": "buyer.tier"}, "§"]}', {"gold", "basic"}),
        (FORM % '{"var": "§"}', {"data.pay", "row.holder"}),
        (FORM % '{"==": [{"var": "data.pay"}, "§"]}', {"card"}),
        (FLAGS % ("", "§", "on", "{}"), {"ENABLED", "DISABLED"}),
        (FLAGS % ("", "ENABLED", "§", "{}"), {"on"}),
        (FLAGS % ("", "ENABLED", "on", '{"var": "$flagd.§"}'), {"$flagd.flagKey", "$flagd.timestamp", "buyer"}),
        (FLAGS % ("  §", "ENABLED", "on", "{}"), {"flag"}),
        (FLAGS % ("  fl§", "ENABLED", "on", "{}"), {"flag"}),
        (FLAGS % ('"b": {\n  §\n},', "ENABLED", "on", "{}"), {"state", "defaultVariant"}),
    ],
)
def test_completion(tmp_path, text, wanted):
    assert wanted <= {item.label for item in complete(*at_cursor(tmp_path, text)).items}


@pytest.mark.parametrize(
    ("text", "name", "target"),
    [
        ('{"!": {"var": "bu§yer.tier"}}', "a.data.schema.json", '"buyer"'),
        ('{"!": {"var": "buyer.ti§er"}}', "a.data.schema.json", '"tier"'),
        (FORM % '{"var": "data.p§ay"}', "a.json", '"pay"'),
    ],
)
def test_a_step_leads_to_its_property(tmp_path, text, name, target):
    ((file, start, end),) = go_to_definition(*at_cursor(tmp_path, text))
    assert (file.path.name, file.text[start:end]) == (name, target)


@pytest.mark.parametrize(("dialect", "lists_others"), [(None, True), ("json-logic-js", False)])
def test_other_dialects_are_listed_only_where_none_is_stated(tmp_path, dialect, lists_others):
    blocks = hover(*at_cursor(tmp_path, '{"§-": [10, 2, 3]}', dialect=dialect)).blocks
    assert ("community: `5`" in str(blocks)) == lists_others


def test_a_comparison_that_lacks_its_var_is_not_replaced_by_its_value(tmp_path):
    file, _ = at_cursor(tmp_path, '§{"!": {"==": ["country", "DE"]}}', is_stated=True)
    values = [item.value for item in facts_of(file.units[0]).expressions if not item.is_literal]
    assert [LANGUAGE.source(value, None) for value in values] == [None, None]


def test_an_edit_of_a_component_reaches_the_rules_and_an_edit_of_a_rule_does_not_spread():
    workspace = Workspace()
    file = workspace.open(None, LANGUAGE, FORM % '{"==": [{"var": "data.pay"}, "card"]}')
    assert not diagnostics_of(file)
    start = file.text.index("card")
    workspace.edit(file, Edit(start, start + 4, "cash"))
    assert [item.code.name for item in diagnostics_of(file)] == ["no-such-value"]
    parsed, checked = redone(file, '"card"', '"cash"')
    assert len(parsed) == len(checked) == 1


@pytest.fixture
def folder(tmp_path):
    flags = FLAGS % ("", "ENABLED", "on", '{"if": [{"var": "ok"}, "on", null]}')
    return write(tmp_path, {"a.json": RULE, "a.data.json": '{"n": 9}', "b.txt": '{"n": 1}', "flags.json": flags})


@pytest.mark.parametrize(
    ("arguments", "piped", "prints"),
    [
        (["a.json"], "", "null : null\n"),
        (["a.json", "--data", "b.txt"], "", "false : boolean\n"),
        (["a.json", "--data", "-"], '{"n": 9, "ok": 2}', "2 : number\n"),
        (["--language", "jsonlogic", "-", "--data", '{"n": 1}'], RULE, "false : boolean\n"),
        (["--language", "jsonlogic", "-"], "7", "7 : number\n"),
        (["--language", "jsonlogic", RULE, "--data", "b.txt"], "", "false : boolean\n"),
        (["flags.json"], "", "flag a = on: 1 (DEFAULT)\nflags.a.targeting = null : null\n"),
    ],
)
def test_eval_reads_files_and_standard_input(folder, arguments, piped, prints):
    done = abacist("eval", *arguments, cwd=folder, input=piped)
    assert (done.returncode, done.stdout) == (0, prints), done.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["none.json"], "cannot read `none.json`"),
        (["a.json", "--data", "none.json"], "cannot read `none.json`"),
        (["a.json", "--data", "-"], "is not JSON"),
        (["--language", "jsonlogic", "-", "--data", "-"], "not both"),
    ],
)
def test_eval_names_what_it_cannot_read(folder, arguments, message):
    done = abacist("eval", *arguments, cwd=folder, input="")
    assert done.returncode == 2
    assert message in done.stderr


@pytest.mark.parametrize("rule", [["a.json"], ["--language", "jsonlogic", RULE]])
def test_a_trace(folder, rule):
    assert abacist("eval", *rule, "--data", "b.txt", "--trace", cwd=folder).stdout.splitlines() == [
        "false : boolean",
        'Operand 1 decides: `{">": [{"var": "n"}, 5]}` gives `false`.',
        "`>` compares `1` and `5`.",
        f"{RULE} → false",
        '  {">": [{"var": "n"}, 5]} → false',
        '    {"var": "n"} → 1',
        '  {"var": "ok"} → not run',
    ]


def test_the_settings_name_a_schema(tmp_path):
    files = {"abacist.toml": '[jsonlogic]\nschema = "s.json"', "s.json": SCHEMA, "a.json": '{"!": {"var": "byer"}}'}
    assert found(write(tmp_path, files)) == ["a.json:1 unknown-path"]


def test_examples_are_tests(tmp_path):
    examples = """[
      {"rule": {">": [{"var": "n"}, 5]}, "tests": [
        {"name": "large", "data": {"n": 9}, "expected": true},
        {"data": {"n": 5}, "expected": true}]},
      {"rule": {"days": [{"today": []}, {"var": "n"}]}, "data": {}, "result": 1}
    ]"""
    files = {"a.json": examples, "broken.json": examples.replace("true},", "true}"), "rule.json": RULE}
    done = abacist("test", "--format", "json", cwd=write(tmp_path, files))
    good, broken = json.loads(done.stdout)["scripts"]
    assert [(test["line"], test["name"], test["outcome"]) for test in good["tests"]] == [
        (3, "large", "passed"),
        (4, 'the rule on {"n": 5}', "failed"),
        (5, "the rule on {}", "skipped"),
    ]
    assert (done.returncode, good["end"], broken["end"]) == (1, "finished", "stopped")
