"""What is applied unasked cannot change an amount, a party, a failure or the text of a string."""

from unittest.mock import patch

import pytest

from abacist.cli.fixing import fix_text
from abacist.ide.actions import quick_fixes
from abacist.languages import ENDINGS, get_language
from abacist.text.spans import apply_edits
from benchmarks.damage import Damager, described
from tests.support.features import faults, open_text
from tests.support.spec import cases

AROUND = {
    "pact": "(module m G (defcap G () (enforce-keyset 'k))\n  (defun f (a:integer) %s)\n)",
    "archetype": "archetype a(seller : address)\nvariable total : nat = 5\nentry f(n : nat, i : int) {\n  %s\n}",
    "adama": "int a;\ndouble d;\nprocedure f() {\n  %s\n}",
    "jsonlogic": "%s",
}


def after_fixing(language, text):
    file = open_text(language, text)
    fix_text(file.host, file, lambda: faults(file))
    return file.text


@pytest.mark.parametrize(
    ("language", "code"),
    [
        ("pact", "(- 1,000.0)"),
        ("pact", "(- 1, 000.0)"),
        ("pact", "(- 2,5)"),
        ("pact", "(- 1\u00a0000.0)"),
        ("pact", "(- 1.000.000)"),
        ("pact", "(fold (+) 0 [1, ])"),
        ("pact", "(+ ‘a ‘b)"),
        ("pact", '(enforce false pay, or leave")'),
        ("pact", '(enforce false pay, now; or leave"\n)'),
        ("pact", "(enforce false “a “b” c”)"),
        ("archetype", 'fail(Get-item:80")'),
        ("archetype", 'fail(a == b")'),
        ("archetype", "const o = some(1,000)"),
        ("archetype", "if n > 1 then if n > 2 then total := 1; else total := 2"),
        ("adama", "a =+ 1;"),
        ("adama", "a = - -a;"),
        ("adama", "a = 2030-01-02;"),
        ("adama", "a = -1.abs();"),
        ("adama", "d = 5d;"),
        ("adama", "if (a <- 1) {}"),
        ("adama", "let day = @date 01-02-2030;"),
        ("adama", 'let s = 1-2 === b";'),
        ("jsonlogic", '{"-": [5, ]}'),
        ("jsonlogic", '{"if": [{"var": "a"}, 1]}'),
        ("jsonlogic", """{"cat": [a 'b' c", 1]}"""),
    ],
)
def test_text_with_two_meanings_is_left_alone(language, code):
    text = AROUND[language] % code
    assert faults(open_text(language, text))
    assert after_fixing(language, text) == text


@pytest.mark.parametrize(
    ("language", "code", "mended"),
    [
        ("pact", "(+ 1, 2.)", "(+ 1 2.0)"),
        ("pact", "(enforce false “pay, or leave”)", '(enforce false "pay, or leave")'),
        ("archetype", "if n == 1 then total := 1; else fail('no')", 'if n = 1 then total := 1 else fail("no")'),
        ("adama", "if (a<-1 && !!true) { a = a*2-1; }", "if (a< -1 && !(!true)) { a = a*2 - 1; }"),
        ("jsonlogic", """{"cat": ['a', {"var": "b"},]}""", '{"cat": ["a", {"var": "b"}]}'),
    ],
)
def test_text_with_one_meaning_is_mended(language, code, mended):
    assert after_fixing(language, AROUND[language] % code) == AROUND[language] % mended


@pytest.mark.parametrize(
    ("language", "code", "offered"),
    [
        ("archetype", "total := total - n", ["total -= n", 'total ?:= sub_nat(total, n) : "NEGATIVE"']),
        ("archetype", "total := n - 1", ['total ?:= sub_nat(n, 1) : "NEGATIVE"']),
        ("archetype", "total := i", ["match int_to_nat(i) with"]),
        ("archetype", "total := 2i", ["preferred: total := 2"]),
        ("archetype", "transfer 1tz to sender", ["to caller"]),
        ("archetype", "transfer 1tz to seler", ["to seller"]),
        ("archetype", "const d : date = 2030-1-1", ["preferred: = 2030-01-01"]),
        ("archetype", 'const d : date = "2030/1/31"', ["preferred: = 2030-01-31"]),
        ("archetype", "const d : date = 1-2-2030", []),
        ("archetype", "const d : date = 2030-13-1", []),
        ("archetype", "const b = now < 2030-1-1", ["preferred: now < 2030-01-01"]),
        ("archetype", "transfer 1000000 to seller", ["1000000tz", "1000000utz"]),
        ("archetype", "transfer n to seller", ["(n * 1tz)", "(n * 1utz)"]),
        ("archetype", "const w : int = n / 2", ["n div 2", "floor(n / 2)", "ceil(n / 2)"]),
        ("archetype", "const o : option<nat> = n", ["preferred: some(n)"]),
        ("adama", "a = a / 2;", ["a = Math.floorDiv(a, 2);"]),
        ("adama", "d = d / 2;", ["d = (d / 2).getOrDefaultTo(0.0);"]),
        ("adama", "a = 1", ["preferred: a = 1;"]),
        ("pact", "(let ((n:integer 2.5)) n)", ["(round 2.5)"]),
        ("pact", "(let ((d:decimal 2)) d)", ["preferred: d:decimal 2.0"]),
        ("pact", "(let ((d:decimal (/ a 2))) d)", ["(/ (dec a) 2)"]),
        ("jsonlogic", '{"if": [{"var": "a"}, 1]}', ["preferred: 1, null"]),
    ],
)
def test_what_is_offered_compiles_and_a_guess_is_not_preferred(language, code, offered):
    file = open_text(language, AROUND[language] % code)
    (fault,) = faults(file)
    actions = [item for item in quick_fixes(file, fault, [fault]) if not item.title.startswith("Ignore")]
    assert [item.is_preferred for item in actions] == [words.startswith("preferred: ") for words in offered]
    for action, words in zip(actions, offered, strict=True):
        result = apply_edits(file.text, action.edits)
        assert words.removeprefix("preferred: ") in result
        assert faults(open_text(language, result)) == []


@pytest.mark.parametrize(
    ("code", "advice", "place"),
    [
        ("a /= 2;", "x = Math.floorDiv(x, y)", "a"),
        ("d /= 2;", "x = (x / y).getOrDefaultTo(0.0)", "d"),
        ("a %= 2;", "x = (x % y).getOrDefaultTo(0)", "a"),
    ],
)
def test_the_advice_for_an_operator_that_adama_lacks_compiles(code, advice, place):
    (fault,) = faults(open_text("adama", AROUND["adama"] % code))
    assert f"`{advice}`" in fault.help[0]
    followed = advice.replace("x", place).replace("y", "2")
    assert faults(open_text("adama", AROUND["adama"] % f"{followed};")) == []


def damager_of(language):
    snippets = (snippet for case in cases() for snippet in case.snippets if "eval" not in snippet.options)
    texts = [snippet.text for snippet in snippets if snippet.language == language and len(snippet.text) < 500]
    return Damager(get_language(language), texts, seed=0)


@pytest.mark.parametrize("language", ENDINGS)
def test_no_safe_fix_changes_a_literal_of_a_damaged_program(language):
    damager = damager_of(language)
    assert [described(harm) for harm in damager.run(300)] == []
    assert damager.counts["fixed"] > 10


def test_a_harmful_fix_is_found():
    with patch("abacist.languages.pact.syntax.reader.splits_number", return_value=False):
        assert any(harm.result.count(" ") for harm in damager_of("pact").run(300))
