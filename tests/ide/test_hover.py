import pytest
from lsprotocol import types

from abacist.ide.hover import hover
from abacist.ide.markup import Grid, Prose, Source, Text, markdown, plain
from abacist.lsp.client import Client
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


ARCHETYPE = "archetype a\nentry f(n : nat, t : tez, d : date, q : rational) { var total = n; %s }"


@pytest.mark.parametrize(
    ("language", "marked", "row", "answer"),
    [
        ("archetype", ARCHETYPE % "total $0-= n", "nat -= nat → nat", "Fails: `NAT_NEG_ASSIGN` if the difference"),
        ("archetype", ARCHETYPE % "total $0+= n", "nat += nat → nat", "Cannot fail."),
        ("archetype", ARCHETYPE % "const x = n $0- n", "nat - nat → int", "Cannot fail."),
        ("archetype", ARCHETYPE % "const x = d $0- d", "date - date → duration", "Cannot fail."),
        ("archetype", ARCHETYPE % "const x = t $0- t", "tez - tez → tez", "Fails: `NAT_NEG_ASSIGN`"),
        ("archetype", ARCHETYPE % "const x = q $0- n", "rational - nat → rational", "Fails: `DIV_BY_ZERO`"),
        ("archetype", ARCHETYPE % "const x = 0x01 $0|>> n", "bytes |>> nat → bytes", "Cannot fail."),
        ("archetype", ARCHETYPE % "const x = $0min(t, t)", "min(tez, tez) → tez", "Cannot fail."),
        ("adama", "int a; formula b = a $0+ 1;", "int + int → int", "Cannot fail. The result wraps around at 32"),
        ("adama", "int a; formula b = a $0/ 2;", "int / int → maybe<double>", "Cannot fail. The result is empty if"),
        ("pact", "($0^ 2 3)", "(^ integer integer) → integer\n= 8", "Fails: if the exponent is negative."),
        ("jsonlogic", '{$0"<": [1, 2]}', '{"<": [number, number]} → boolean\n= true', "Cannot fail."),
        ("jsonlogic", '{$0"/": [1, 2]}', '{"/": [number, number]} → number\n= 0.5', "Fails: Only in the `community`"),
        ("pact", "($0- 2.0 3.0)", "(- decimal decimal) → decimal\n= -1.0", "Cannot fail."),
    ],
)
def test_the_row_and_its_failure_come_first(language, marked, row, answer):
    blocks = hover(*open_at_cursor(language, marked)).blocks
    assert blocks[0].text == row
    assert blocks[1].text.startswith(answer)
    assert len(plain(blocks, 76).split("\n")) <= 21


def test_an_unknown_operand_is_not_called_safe():
    text = plain(hover(*open_at_cursor("pact", "(module m G (defcap G () true) (defun f (a) ($0+ a 1)))")).blocks)
    assert "Cannot fail" not in text


def test_a_rounded_value_says_so():
    assert "rational ≈ 0.666667 (stored as 2 / 3)" in shown("constant c : rational = $0(2 / 3)")


def test_a_table_is_drawn_where_the_editor_can():
    grid = Grid(["left", "result", "note"], [["a|b", "list<T>", "<i>"], ["c", "d", ""]], marked=1, code_columns=2)
    assert markdown([grid], 9, tables=True).split("\n") == [
        "| left | result | note |",
        "| --- | --- | --- |",
        r"| `a\|b` | `list<T>` | \<i\> |",
        "| **`c`** | **`d`** ◀ |  |",
    ]
    assert markdown([grid]).startswith("```text")


def test_only_a_client_that_names_a_parser_with_tables_gets_them():
    general = types.GeneralClientCapabilities(markdown=types.MarkdownClientCapabilities("marked"))
    assert Client(types.ClientCapabilities(general=general)).markdown_tables
    assert not Client(types.ClientCapabilities()).markdown_tables
