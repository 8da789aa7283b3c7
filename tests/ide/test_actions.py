import pytest

from abacist.ide.actions import fix_all
from abacist.text.spans import apply_edits
from tests.support.features import faults, fixed, open_text, refactored

ARCHETYPE = "archetype a\nenum e = | A | B\nrecord r { x : nat; y : tez }\n"
PACT = "(module m G (defcap G () true)\n(defschema s x:integer y:decimal)\n(deftable t:{s})\n%s\n)"


@pytest.mark.parametrize(
    ("language", "text", "words"),
    [
        ("archetype", ARCHETYPE + "entry f(count : nat) { const a = coutn }", "= count"),
        ("archetype", ARCHETYPE + "constant c : tez = 2", "= 2tz"),
        ("archetype", ARCHETYPE + "entry f(t : tez) { const a = t + 1 }", "1tz"),
        ("archetype", ARCHETYPE + "entry f(n : nat) { const a = n == 1 }", "n = 1"),
        ("archetype", ARCHETYPE + "entry f(v : e) {\n  match v with\n  | A -> ()\n  end\n}", "| B ->"),
        ("archetype", ARCHETYPE + "constant c : r = { x = 1 }", "y = "),
        ("pact", PACT % "(defun f (count) coutn)", "(count) count"),
        ("pact", PACT % "(defun f (a:decimal) (f2 2))\n(defun f2 (b:decimal) b)", "2.0"),
        ("pact", PACT % '(defun f () (insert t "k" {"x": 1}))', "y"),
        ("pact", PACT % "(defun f (a:integer b:decimal) (> a b))", "(dec a)"),
        ("adama", "int count;\nformula f = coutn;", "= count"),
        ("adama", "formula f = “a”;", '"a"'),
        ("jsonlogic", '{"and": [true, {"subtsr": ["abc", 1]}]}', '"substr"'),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_each_fix_removes_its_fault_and_adds_none(language, text, words, line_end):
    results = fixed(language, text.replace("\n", line_end))
    assert words in results[0]
    assert "abacist: ignore" not in results[0]
    for result in results:
        assert faults(open_text(language, result)) == []
        assert result.count("\n") == result.count(line_end)


def test_a_fix_that_would_trade_one_fault_for_another_is_not_offered():
    results = fixed("archetype", ARCHETYPE + "entry f(t : tez) { const a : tez = t + 1 }")
    assert [result.rpartition("= ")[2] for result in results[:-1]] == ["t + 1tz }", "t + 1utz }"]


def test_fix_all_applies_the_safe_fixes_alone():
    file = open_text(
        "archetype", "archetype a\nconstant b : nat =\u00a01\nconstant c : int = 1 − 2\nconstant d : nat = bb"
    )
    (action,) = fix_all(file, faults(file))
    assert [item.code.name for item in faults(open_text("archetype", apply_edits(file.text, action.edits)))] == [
        "unknown-name"
    ]


@pytest.mark.parametrize(
    ("language", "marked", "endings"),
    [
        ("archetype", "archetype a\nconstant c : nat = 1 + 2 $0* 3", ["= 7"]),
        ("archetype", "archetype a\nconstant c : nat = 1 +$0 2 * 3$0", ["= 1 + 6"]),
        ("archetype", "archetype a\nconstant c : nat = $07", []),
        ("archetype", "archetype a\nfunction f() : nat { return(1 $0+ 2) }", ["return 3 }"]),
        ("archetype", "archetype a\nentry f(t : tez) { const $0b = 2 * t }", ["const b : tez = 2 * t }"]),
        ("pact", "(defun f () ($0/ 7 2))".join(PACT.split("%s")), ["(defun f () 3)\n)"]),
        ("pact", PACT % "(defun f (n:decimal) (let (($0b (* n n))) b))", ["((b:decimal (* n n))) b))\n)"]),
        ("adama", "formula f = 2 $0* 21;", ["= 42;"]),
        ("adama", "procedure f(int n) -> double { let $0b = n * 1.5; return b; }", ["double b = n * 1.5; return b; }"]),
        ("jsonlogic", '{"+": [{"var": "a"}, {"$0*": [2, 3]}]}', ['{"var": "a"}, 6]}']),
    ],
)
def test_refactorings(language, marked, endings):
    results = refactored(language, marked)
    assert [result[-len(ending) :] for result, ending in zip(results, endings, strict=True)] == endings
