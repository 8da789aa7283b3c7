import pytest

from abacist.ide.hover import hover
from abacist.ide.markup import Prose, Source, Text, markdown, plain
from tests.support.features import open_at_cursor

HEAD = "archetype shop\nconstant rate : nat = 2 * 3\n"


def shown(code):
    found = hover(*open_at_cursor("archetype", HEAD + code))
    return found and plain(found.blocks)


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("entry f(fee : tez, n : nat) { const a = fee $0* n }", "tez * nat → tez"),
        ("entry f(n : nat) { const a = n $0+ 1.5 }", "`nat` is promoted to `rational`"),
        ("entry f(n : nat) { const a = n $0div n }", "DIV_BY_ZERO"),
        ("entry f(fee : tez) { const a = fee $0+ 1 }", "| left"),
        ("entry f() { const a = $0rate }", "= 6"),
        ("entry f() { const a = $0(rate + 1) }", "nat = 7"),
        ("entry f(fee : tez) { const a = (fee $0* 2; if\nentry g() {}", "tez * nat → tez"),
    ],
)
def test_hover(code, words):
    assert words in shown(code)


def test_the_row_that_applied_is_marked():
    (marked,) = [line for line in shown("entry f(t : tez) { const a = t $0div t }").split("\n") if "◀" in line]
    assert marked.replace(" ", "").startswith("|tez|tez|nat|")


def test_a_comment_has_no_hover():
    assert shown("entry f() { const a = 1 + /* $0two */ 2 }") is None


def test_the_users_text_stays_text():
    assert markdown([Text("[a](b) <i> `c<d>`")]) == r"\[a\](b) \<i\> `c<d>`"
    assert markdown([Source("```\n# title")]) == "````text\n```\n# title\n````"


@pytest.mark.parametrize(
    ("language", "marked", "doc"),
    [
        ("archetype", HEAD + "// Old.\n\n// One.\n// Two.\nconstant $0c : nat = 1", "One.\nTwo."),
        ("archetype", HEAD + "/**\n * One.\n */\nconstant c : nat = 1\nconstant d : nat = $0c", "One."),
        ("archetype", HEAD + "record r {\n  a : nat; // Of a.\n  $0b : nat // Of b.\n}", "Of b."),
        ("archetype", HEAD + "constant b : nat = 1 // Of b.\nconstant $0c : nat = 1", None),
        ("archetype", HEAD + "// Of f.\nentry f($0n : nat) {}", None),
        ("pact", '(module m G (defcap G () true)\n; Comment.\n(defun f () "Doc." 1)\n(defun g () ($0f)))', "Doc."),
        ("pact", "(module m G (defcap G () true)\n;; Comment.\n(defun f () 1)\n(defun g () ($0f)))", "Comment."),
        ("adama", "/** One. */\npublic int $0n;", "One."),
    ],
)
def test_doc_strings_and_comments(language, marked, doc):
    found = hover(*open_at_cursor(language, marked))
    assert next((block.text for block in found.blocks if isinstance(block, Text)), None) == doc


def test_wrapping_splits_no_code_and_starts_no_list():
    assert markdown([Prose("one two `a + b` three - four 1. five")], 9) == "one two\n`a + b`\nthree -\nfour 1.\nfive"
