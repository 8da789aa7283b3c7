"""The parser, its recovery and its cache, on a toy grammar."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from abacist.syntax.lexer import COMMENT, Lexer
from abacist.syntax.parser import Parser
from abacist.syntax.table_cache import load_tables
from abacist.syntax.tables import END
from abacist.syntax.tree import Problem
from abacist.text.limits import MAX_NESTING
from abacist.text.spans import Edit, Fix

# `print` is a rule and a keyword, and `of` is a keyword only after `size`.
GRAMMAR = """
%declare NAME NUMBER
block: "{" (_statement ";")* "}"
_statement: print | let
print: "print" "(" atom ")"
let: "let" NAME [":" NAME] "=" sum
!?sum: atom | sum "+" atom -> binary
?atom: NAME | NUMBER | "(" sum ")" | "size" "of" NAME -> size
"""
PATTERNS = [("NAME", "[a-z]+"), ("NUMBER", "[0-9]+"), (COMMENT, "#.*")]


def explain(mistake):
    if mistake.found.kind == "+" and mistake.token(-3).kind == "print":
        start = mistake.token(-1).start
        end = mistake.text.index(")", start)
        return Problem(start, end, "needs brackets", fix=Fix("Add", (Edit(start, start, "("), Edit(end, end, ")"))))
    return None


@pytest.fixture(scope="module")
def parser(tmp_path_factory):
    folder = tmp_path_factory.mktemp("toy")
    (folder / "grammar.lark").write_text(GRAMMAR)
    parser = Parser(
        folder / "grammar.lark",
        ["block"],
        lambda literals: Lexer(PATTERNS, literals),
        names={"NAME": "a name", "NUMBER": "a number"},
        phrases={"a value": ["NUMBER", "size"]},
        explain=explain,
        fallbacks={"of": "NAME"},
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(folder))
        assert parser.tables.conflicts == []
    return parser


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return tmp_path / "cache"


def messages(parser, text):
    return [problem.message for problem in parser.parse(text, "block").problems]


def test_the_tree_is_shaped_as_the_grammar_says(parser):
    parse = parser.parse("{ let a = 1 + (2); print(a); } # done", "block")
    assert repr(parse.tree) == "(block (let a <absent> (binary 1 + (atom 2))) (print a))"
    assert (parse.broken, list(parse.comments)) == (False, [(31, 37)])


def test_a_contextual_keyword_is_a_name_elsewhere(parser):
    assert repr(parser.parse("{ let of = size of of; }", "block").tree) == "(block (let of <absent> (size of)))"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{ let a = 1 let b = 2; }", ["expected `+` or `;`, found `let`"]),
        ("{ print(1; let a = 1; print(2; }", ["expected `)`, found `;`"] * 2),
        ("{ let a = 1;", ["this `{` is never closed: expected `}` after `;`"]),
        ("{ } }", ["`}` closes nothing"]),
        ("{ }\n let a = 1; ) let b = (2", ["unexpected `let`"]),
        ("{ pritn(1); }", ["expected `print`, found `pritn`"]),
        ("{ let a = 1 $ 2; }", ["unexpected character `$`"]),
        ("{ print(1 + 2 + 3 + 4 + 5); print(6 + 7); }", ["needs brackets"] * 2),
    ],
)
def test_each_mistake_is_told_once(parser, text, expected):
    assert messages(parser, text) == expected


def test_a_repaired_tree_keeps_what_was_typed(parser):
    parse = parser.parse("{ let a = ; let b = 2; }", "block")
    assert repr(parse.tree) == "(block (let a <absent> <NAME>) (let b <absent> 2))"
    assert parse.tree.children[0].children[2].missing


def test_the_parser_reads_on_as_though_a_fix_were_applied(parser):
    parse = parser.parse("{ print(1 + 2); }", "block")
    assert [node.text for node in parse.tree.walk() if node.kind in ("NUMBER", "+")] == ["1", "+", "2"]
    assert list(parse.repairs) == [(8, 13)]


def test_what_may_come_next(parser):
    assert parser.expected("{ let a", "block") == [":", "="]
    assert parser.expected("{ }", "block") == [END]


@given(st.lists(st.sampled_from([*"{}();:=+1a$\n", "let", "print", "size", "of"]), max_size=30))
def test_any_text_gives_a_tree(parser, words):
    parse = parser.parse(" ".join(words), "block")
    assert parse.tree.kind == "block"
    assert bool(parse.problems) == parse.broken


def test_nesting_is_limited_but_length_is_not(parser):
    def nested(depth):
        return f"{{ let a = {'(' * depth}1{')' * depth}; }}"

    assert messages(parser, nested(MAX_NESTING - 1)) == []
    assert [problem.code for problem in parser.parse(nested(MAX_NESTING), "block").problems] == ["limit-exceeded"]
    assert messages(parser, f"{{ let a = 1{' + 1' * 10_000}; }}") == []


def test_tables_come_from_the_cache_the_second_time(parser, cache, monkeypatch):
    built = load_tables(parser.grammar, ("block",))
    monkeypatch.delattr("abacist.syntax.compiler.compile_grammar")
    assert load_tables(parser.grammar, ("block",)) == built


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-9], lambda data: data[::-1]])
def test_a_damaged_cache_is_built_again(parser, cache, damage):
    load_tables(parser.grammar, ("block",))
    (stored,) = cache.rglob("*.tables")
    damaged = damage(stored.read_bytes())
    stored.write_bytes(damaged)
    assert load_tables(parser.grammar, ("block",)).literals == parser.tables.literals
    assert stored.read_bytes() != damaged


def test_a_cache_that_cannot_be_written_only_costs_time(parser, cache):
    cache.write_text("a file, where a folder should be")
    assert load_tables(parser.grammar, ("block",)).literals == parser.tables.literals
