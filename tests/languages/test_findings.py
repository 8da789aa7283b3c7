"""What the fuzzer and the comparison with real engines found. Each test holds a whole kind of fault."""

import pytest

from abacist.languages import ENDINGS, get_language
from abacist.languages.archetype.syntax.lexer import comment_end
from abacist.project.evaluation import evaluate
from abacist.semantics.analysis import diagnostics_of, facts_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.language import Options
from abacist.text.limits import MAX_NESTING
from abacist.text.spans import Edit
from benchmarks.fuzzing.results import everything
from tests.support.files import open_text


def is_as_fresh(language, text, old, new):
    file = open_text(language, text)
    everything(file)
    start = text.rindex(old)
    file.host.edit(file, Edit(start, start + len(old), new))
    return everything(file) == everything(open_text(language, file.text))


@pytest.mark.parametrize("language", ENDINGS)
@pytest.mark.parametrize("text", ["", " \n"])
def test_an_empty_expression_is_the_users_mistake(language, text):
    assert evaluate(get_language(language), text, Options()).error in ("syntax", "type")


def test_an_open_namespace_does_not_read_all_the_others():
    text = "namespace a {\n" * 1_000
    cut = get_language("archetype").cut(text, 0, None)
    assert cut.end == len("namespace a {\n")
    assert cut.reach < 1_000


@pytest.mark.parametrize(("depth", "is_closed"), [(900, True), (MAX_NESTING + 1, False)])
def test_an_open_comment_does_not_read_all_the_others(depth, is_closed):
    assert comment_end("(* " * depth + "*) " * depth, 0)[1] is is_closed


def test_a_long_comment_after_a_declaration_is_cut_as_in_fresh_text():
    assert is_as_fresh("adama", f"int a; /* {'x' * 400} */ int b;\nint c;\n", " int b;", "")


def test_many_unknown_names_are_all_reported_and_only_the_first_get_a_suggestion():
    file = open_text("archetype", f"archetype a\nentry e(count : nat) {{ {'count += coutn;' * 150} }}")
    advice = [item.help for item in diagnostics_of(file) if item.code.name == "unknown-name"]
    assert (len(advice), advice[0], advice[-1]) == (150, ("did you mean `count`?",), ())


def test_data_that_json_logic_js_would_run_as_a_rule_gives_no_value():
    options = Options("json-logic-js", data={"rows": [{"a": 1}]})
    result = evaluate(get_language("jsonlogic"), '{"missing": [1, ["b", {"var": "rows"}]]}', options)
    assert (result.error, result.value) == (None, NO_VALUE)


def test_a_module_that_is_defined_again_and_again_has_its_own_members():
    text = "".join(f"(module m G (defcap G () true) (defconst A {n}) (defconst B (+ A 1)))\n" for n in range(5))
    file = open_text("pact", text)
    values = [item.value for unit in file.units for item in facts_of(unit).definitions.values() if item.name == "B"]
    assert [file.language.show(value, None) for value in values] == ["1", "2", "3", "4", "5"]


@pytest.mark.parametrize("rule", ['{"!": [{"!": []}]}', '{"!": {"!": {"!": {"!": []}}}}'])
def test_a_negation_that_is_refused_does_not_cancel_the_one_around_it(rule):
    result = evaluate(get_language("jsonlogic"), rule, Options("json-eval-rs"))
    assert (result.error, [item.code.name for item in result.diagnostics]) == ("type", ["argument-count"])


@pytest.mark.parametrize("code", ['("0" * 1000000).codepoints()', '("0," * 400000).split(",")'])
def test_a_huge_list_from_the_library_keeps_its_type_and_has_no_value(code):
    result = evaluate(get_language("adama"), code, Options())
    assert (result.error, str(result.type)[:4], result.value) == (None, "list", NO_VALUE)
