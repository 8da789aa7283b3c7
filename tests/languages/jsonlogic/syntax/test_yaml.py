"""The editor's features in YAML, and what only a long or a broken file shows."""

import json
import random
from pathlib import Path

import pytest

from abacist.ide.actions import quick_fixes, refactorings
from abacist.ide.completion import complete
from abacist.ide.hints import hints
from abacist.ide.outline import outline
from abacist.ide.signatures import signature_help
from abacist.languages.jsonlogic.hosts.outline import outline_of
from abacist.semantics.analysis import diagnostics_of
from abacist.text.spans import Edit, Span, apply_edits
from tests.support.command import abacist, environment, found, write
from tests.support.features import faults, renamed
from tests.support.files import open_at_cursor, open_text

PATH = Path("/nowhere/flags.yaml")
FLAG = """\
  flag-§:
    state: ENABLED
    variants: {"on": true, low: false}
    defaultVariant: low
    targeting:
      if:
      - $ref: staff
      - "on"
      - ">": [{var: age}, §]  # adults
      - "on"
      - low
"""
SHARED = "$evaluators:\n  staff:\n    in: [admin, {var: roles}]\n"
FLAGS = "flags:\n" + FLAG.replace("§", "1") + SHARED
LONG = "flags:\n" + "".join(FLAG.replace("§", str(number)) for number in range(16)) + SHARED


def indented(text, head):
    return head + "".join(f"    {line}\n" for line in text.splitlines())


def opened(text):
    return open_text("jsonlogic", text, path=PATH)


def insertions(old, new, text=FLAGS):
    """What each item of the completion list inserts, by its label."""
    assert old in text
    file, cursor = open_at_cursor("jsonlogic", text.replace(old, new, 1), path=PATH)
    return {item.label: item.snippet or item.label for item in complete(file, cursor).items}


@pytest.mark.parametrize("text", [FLAGS, LONG], ids=["short", "long"])
@pytest.mark.parametrize(
    ("old", "new", "label", "inserted"),
    [
        ("defaultVariant: low", "defaultVariant: $0", "low", "low"),
        ("defaultVariant: low", "defaultVariant: o$0", "on", '"on"'),
        ("defaultVariant: low", 'defaultVariant: "o$0', "on", "on"),
        ("state: ENABLED", "state: D$0", "DISABLED", "DISABLED"),
        ("$ref: staff", "$ref: $0", "staff", "staff"),
        ("- low", "- l$0", "low", "low"),
        ("- $ref: staff", "- star$0", "starts_with", "starts_with: [$1, $2]"),
        ("- $ref: staff", "- $0", "!=", '"!=": [$1, $2]'),
        ("- $ref: staff", "- >$0", ">=", '">=": [$1, $2]'),
        ("- $ref: staff", '- "=$0', "==", '==": [$1, $2]'),
        ("- $ref: staff", "- in: [{va$0", "var", 'var: "$1"'),
        ("- $ref: staff", "- in: [{var: r$0", "roles", "roles"),
        ("- $ref: staff", "- var: $flagd.$0", "$flagd.flagKey", "$flagd.flagKey"),
        ("      if:", "      i$0:", "if", "if"),
        ("    defaultVariant: low", "    def$0", "defaultVariant", 'defaultVariant: "$1"'),
    ],
)
def test_completion_inserts_yaml(text, old, new, label, inserted):
    assert insertions(old, new, text).get(label) == inserted


@pytest.mark.parametrize("text", [FLAGS, LONG], ids=["short", "long"])
def test_a_new_flag_has_a_snippet_in_block_style(text):
    snippet = insertions("$evaluators", "  $0\n$evaluators", text)["flag"]
    assert snippet.startswith('${1:name}:\n  state: "ENABLED"\n  variants: {')


def test_nothing_is_completed_in_a_comment():
    assert insertions("# adults", "# - va$0") == {}


def test_a_rename_changes_each_use():
    assert renamed("jsonlogic", FLAGS.replace("- low", "- lo$0w"), "small") == FLAGS.replace("low", "small")
    assert renamed("jsonlogic", FLAGS.replace("staff:", "st$0aff:"), "crew") == FLAGS.replace("staff", "crew")


def test_the_outline_lists_the_rules():
    assert [heading.definition.name for heading in outline(opened(FLAGS))] == ["flags.flag-1.targeting", "staff"]


def test_signature_help_counts_the_items_of_a_block():
    file, cursor = open_at_cursor("jsonlogic", "when:\n  substr:\n    - var: a\n    - $01\n    - 2\n", path=PATH)
    assert signature_help(file, cursor).argument == 1


def test_the_value_of_a_block_is_shown_in_its_first_line():
    text = 'when:\n  "<":\n    - var: a\n    - "*":  # a week\n      - 7\n      - 24\n'
    assert [(text[: hint.offset][-4:], hint.label) for hint in hints(opened(text), Span(0, len(text)))] == [
        ('"*":', "= 168")
    ]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("  - if:\n    - var: a\n    - 1  # one\n", "  - if:\n    - var: a\n    - 1  # one\n    - null\n"),
        ("  - if: [{var: a}, 1]\n", "  - if: [{var: a}, 1, null]\n"),
        ('  - "%":\n    - var: a\n    - 2\n    - 3\n', '  - "%":\n    - var: a\n    - 2\n'),
        ('  - "==":\n    - country\n    - DE\n', '  - "==":\n    - {"var": "country"}\n    - DE\n'),
        ("  - or:\n    - - var: a\n      - var: b\n", '  - or: [{"var": "a"}, {"var": "b"}]\n'),
        ("  - or:\n    - - var: a  # kept\n      - var: b\n", None),
    ],
)
def test_a_fix_keeps_the_style_and_the_comments(before, after):
    head = "rule:\n  merge:\n  - var: z\n"
    file = open_text("jsonlogic", head + before, "json-logic-js", PATH, frozenset(["missing-else"]))
    actions = [action for fault in faults(file) for action in quick_fixes(file, fault, [fault])]
    results = [apply_edits(file.text, action.edits) for action in actions if not action.title.startswith("Ignore")]
    assert actions
    assert results == ([head + after] if after else [])


def test_a_constant_is_replaced_with_its_value():
    text = 'when:\n  "<":\n    - var: a\n    - "*":\n      - 7\n      - 24\n'
    cursor = text.index("*")
    (action,) = refactorings(opened(text), Span(cursor, cursor))
    assert apply_edits(text, action.edits) == 'when:\n  "<":\n    - var: a\n    - 168\n'


def test_a_comment_hides_a_finding():
    text = FLAGS.replace("- low", "- high")
    (fault,) = faults(opened(text))
    hidden = apply_edits(text, quick_fixes(opened(text), fault, [fault])[-1].edits)
    assert "- high # abacist: ignore[unknown-variant]\n" in hidden
    assert faults(opened(hidden)) == []
    assert faults(opened(text.replace("      - high", "      # abacist: ignore[unknown-variant]\n      - high"))) == []


def test_no_comment_is_offered_inside_embedded_json():
    flags = {"flags": {"a": {"state": "ENABLED", "variants": {"x": 1}, "defaultVariant": "other"}}}
    file = opened(indented(json.dumps(flags, indent=2), "data:\n  flags.json: |\n"))
    (fault,) = faults(file)
    assert not [action for action in quick_fixes(file, fault, [fault]) if action.title.startswith("Ignore")]


def test_a_long_file_is_read_in_blocks_to_the_same_value():
    from ruamel.yaml import YAML

    text = indented(LONG, "spec:\n  flagSpec:\n") + "list:\n" + "- a: [1,\n2]\n  b: 'x\ny'\n" * 90
    file = opened(text)
    assert outline_of(file).roots[0].value() == YAML(typ="safe", pure=True).load(text)
    assert faults(file) == []


def test_a_flag_that_is_repeated_far_below_is_reported():
    (fault,) = faults(opened(LONG.replace("flag-15", "flag-0")))
    assert (fault.code.name, fault.start) == ("duplicate-name", LONG.index("flag-15"))


@pytest.mark.parametrize(
    "text",
    [
        LONG,
        indented(LONG, "a: 1\n---\ndata:\n  flags.yaml: |\n"),
        LONG.replace("flag-0:", "a: &a").replace("$e", "  b: *a\n$e"),
    ],
    ids=["plain", "embedded", "alias"],
)
def test_edits_of_a_long_file_give_the_results_of_a_fresh_analysis(text):
    def results(file):
        found = [item._replace(related=()) for item in diagnostics_of(file)]
        return [(unit.text, unit.kind, unit.context) for unit in file.units], found

    generator, file = random.Random(0), opened(text)
    for _ in range(12):
        start = generator.randrange(len(text))
        edit = Edit(start, start + generator.choice([0, 1, 30]), generator.choice([*"\"'[{:-#\n\t ", "", "\n---\n"]))
        file.host.edit(file, edit)
        assert results(file) == results(opened(file.text))
        assert "internal-error" not in [item.code.name for item in diagnostics_of(file)]
        file.host.edit(file, Edit(start, start + len(edit.text), text[start : edit.end]))
    assert faults(file) == []


def test_a_stray_line_inside_brackets_is_one_mistake():
    text = LONG.replace("[{var: age}, 5]", "[{var: age},\n  @\n        5]")
    assert [fault.code.name for fault in faults(opened(text))] == ["syntax-error"]


def test_a_no_break_space_is_named_as_the_cause():
    (fault,) = faults(opened(FLAGS.replace("state: ", "state:\u00a0")))
    assert apply_edits(FLAGS.replace("state: ", "state:\u00a0"), fault.fixes[0].edits) == FLAGS


def test_aliases_past_the_limit_get_one_diagnostic():
    levels = (f"l{number}: &l{number} [{', '.join([f'*l{number - 1}'] * 9)}]\n" for number in range(1, 30))
    (fault,) = faults(opened(f"l0: &l0 ha\n{''.join(levels)}{FLAGS.replace('in:', 'inn:')}"))
    assert (fault.code.name, "aliases" in fault.message) == ("limit-exceeded", True)


def test_the_command_reads_only_yaml_with_rules(tmp_path):
    workflow = "on: [push\njobs:\n  a:\n    if: ${{ matrix.x == 1 }}\n    variants: [a]\n    debug:\n      var: x\n"
    write(tmp_path, {"ci.yml": workflow})
    done = abacist("check", cwd=tmp_path, env=environment(PYTHONPROFILEIMPORTTIME="1"))
    assert "jsonlogic" in done.stderr
    assert "ruamel" not in done.stderr
    assert found(tmp_path, "ci.yml") == ["ci.yml:2 syntax-error"]
    write(tmp_path, {"flags.yml": "\ufeff" + FLAGS.replace("in:", "inn:").replace("\n", "\r\n")})
    # This is how the pre-commit hook names its files.
    assert found(tmp_path, "--force-exclude", "ci.yml", "flags.yml") == ["flags.yml:15 unknown-operator"]


def test_eval_runs_a_file(tmp_path):
    write(tmp_path, {"flags.yaml": FLAGS})
    done = abacist("eval", "flags.yaml", "--data", '{"age": 30, "roles": []}', cwd=tmp_path)
    assert "flag flag-1 = on: true (TARGETING_MATCH)" in done.stdout
