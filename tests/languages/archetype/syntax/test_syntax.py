"""Archetype's tokens, trees and cuts. Messages are tested in tests/spec/archetype/syntax/."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from abacist.languages.archetype.syntax.parsing import PARSER
from abacist.languages.archetype.syntax.scanner import scan
from abacist.syntax.cutting import Pieces
from abacist.text.spans import Edit, apply_edits

DECLARATIONS = [
    "archetype shop ( const owner : address )",
    'import lib from "lib.arl"',
    'constant note : string = "entry\nhidden() {"',
    "variable security : option < nat > = none",
    "states = | Open initial | Closed",
    "asset item identified by action security { action : nat ; security : nat } initialized by { { 1 ; 2 } }",
    "onchain offchain view size ( ) : nat { return 1 }",
    "entry pay ( ) { constant { a is 1 } function f ( ) : nat { return 1 } effect { transfer 0tz to entry g ( 1 ) } }",
    "entry bare ( )",
    "function g ( ) { michelson { PUSH :n nat 1 ; DROP } }",
    "namespace inner { variable x : nat = 1 entry e ( ) { ( ) } }",
]
GAPS = [" ", "\n", "\r\n", "\r", "\n    ", " // entry {\n", '\n(* " (* } *)\nentry e() *)\n', " /* { */ "]


def cut(text):
    pieces = Pieces(scan)
    pieces.update(text, Edit(0, 0, text))
    return pieces


def texts(text):
    return [piece.text for piece in cut(text).items]


def grouped(node):
    if node.kind in ("literal", "name"):
        return node.children[-1].text
    return node.text or f"({' '.join(grouped(child) for child in node.children if child)})"


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        ("1_000 5i 1.5 2.5% -1.5mtz 1_000utz", "NAT INT DECIMAL PERCENTAGE TEZ TEZ"),
        ("1w2d 1m 1mtz 2020-01-01T12:30+01:00 2020-1", "DURATION DURATION TEZ DATE NAT - NAT"),
        ("0x 0xf 0xfr -5fr 0x0g1 0x0g2", "BYTES BYTES BLS_FR BLS_FR BLS_G1 BLS_G2"),
        (f"@alice tz1{'a' * 33} tz1_a expr{'b' * 50} expr", "ADDRESS ADDRESS NAME CONSTANT_HASH NAME"),
        ("%to a<%B>c ?is /%3 <=> >>", "ESCAPED_NAME NAME ?is /% NAT <=> > >"),
        ("no \t transfer state isOpen fail\nif", "no transfer state is NAME fail if"),
        ('"a\\"\nb" `{\n}`', "STRING RAW_STRING"),
    ],
)
def test_the_longest_token_wins(text, kinds):
    lexed = PARSER.lex(text)
    assert (" ".join(token.kind for token in lexed.tokens), lexed.problems) == (kinds, [])


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("a * -b * c + d", "((a * (- (b * c))) + d)"),
        ("a <<| b <=> c < d", "(a <<| (b <=> (c < d)))"),
        ("a < b >= c = d", "((a < b >= c) = d)"),
        ("a or b ? c : d and e", "(((a or b) c d) and e)"),
        ("if a then if b then c else d; e", "((a (b c d)) e)"),
        ("a + if b then c else d * e", "(a + (b c (d * e)))"),
        ("return a + b", "((a) + b)"),
    ],
)
def test_grouping(text, tree):
    parse = PARSER.parse(text, "expression")
    assert (grouped(parse.tree), parse.broken) == (tree, False)


@given(st.lists(st.sampled_from(DECLARATIONS), min_size=1, max_size=5), st.randoms(use_true_random=False))
def test_valid_code_is_cut_right_in_any_layout(declarations, random):
    laid_out = [
        "".join(token.text + random.choice(GAPS) for token in PARSER.lex(declaration).tokens)
        for declaration in declarations
    ]
    parses = [PARSER.parse(piece, "declaration") for piece in texts("".join(laid_out))]
    assert [list(parse.problems) for parse in parses] == [[]] * len(declarations)


def test_comments_go_with_the_declaration_below_unless_they_end_a_line():
    first, second = "variable a : nat = 1 // one\n\n", "// two\n(* three *)\nvariable b : nat = 2\n"
    assert texts(first + second) == [first, second]


@pytest.mark.parametrize("line_break", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "broken",
    [
        "entry a() {\n  x := (1\n",
        'entry a() {\n  x := "open;\n}\n',
        "entry a() {\n  called by b\n  effect { x := 1 }\n",
        "entry a(\n",
        "variable a :\n",
        "archetype a with metadata `{\n",
        "namespace a {\n",
        "entry a() { (* open\n}\n",
        "entry a() { x := 1 } }\n",
    ],
)
def test_what_is_left_open_stays_in_its_declaration(broken, line_break):
    pieces = [broken, 'function b() : string { return "b" }\n', "entry c() { () }\n"]
    pieces = [piece.replace("\n", line_break) for piece in pieces]
    assert texts("".join(pieces)) == pieces
    assert len(PARSER.parse(pieces[0], "declaration").problems) == 1


def test_braces_left_open_in_an_indented_file():
    assert texts("  entry a() {\n  entry b() { () }\n") == ["  entry a() {\n  ", "entry b() { () }\n"]


@given(st.data())
def test_any_edit_is_cut_as_fresh_text_is_and_parses_to_a_result(data):
    text = "\n".join(DECLARATIONS * 2)
    pieces = cut(text)
    for _ in range(3):
        start = data.draw(st.integers(0, len(text)))
        end = min(start + data.draw(st.integers(0, 12)), len(text))
        edit = Edit(start, end, data.draw(st.sampled_from(["", '"', "`", "(*", "*)", "{", "}", "\nentry ", ":x", "%"])))
        text = apply_edits(text, [edit])
        for piece in pieces.update(text, edit)[2]:
            parse = PARSER.parse(piece.text, "declaration")
            assert parse.tree or parse.problems
            assert all(0 <= problem.start <= problem.end <= len(piece.text) for problem in parse.problems)
        assert [piece.text for piece in pieces.items] == texts(text)
