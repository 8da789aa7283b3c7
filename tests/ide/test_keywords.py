import re

import pytest

from abacist.ide.hover import hover
from abacist.ide.markup import plain
from abacist.languages import get_language
from tests.support.features import open_at_cursor, open_text
from tests.support.spec import cases

LANGUAGES = ("pact", "archetype", "adama")


def keywords_of(language):
    grammar = re.sub(r"//.*", "", get_language(language).parser.grammar.read_text("utf-8"))
    return set(re.findall(r'"([@?]?[A-Za-z][\w *-]*)"', grammar))


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_keyword_of_the_grammar_has_an_entry(language):
    table, keywords = get_language(language).table(None), keywords_of(language)
    assert len(keywords) > 20
    assert sorted(word for word in keywords if word not in table) == []


@pytest.mark.parametrize("language", ["archetype", "adama"])
def test_every_keyword_in_the_spec_has_a_hover(language):
    keywords, lex, seen, missed = keywords_of(language), get_language(language).parser.lex, set(), []
    snippets = [item for case in cases() for item in case.snippets if item.language == language]
    for snippet in snippets:
        units = open_text(language, snippet.text).units if "eval" not in snippet.options else ()
        for unit in units:
            names = {node.start for node in unit.tree.walk() if node.kind in ("NAME", "RESERVED")}
            tokens = [token for token in lex(unit.text).tokens if token.kind in keywords and token.start not in names]
            for token in () if unit.broken else tokens:
                seen.add(token.kind)
                found = hover(unit.file, unit.start + token.start)
                if found is None or found.span.start != unit.start + token.start:
                    missed.append(f"{token.kind} in {unit.text[max(token.start - 20, 0) : token.end + 20]!r}")
    assert len(seen) > len(keywords) / 2
    assert missed == []


@pytest.mark.parametrize(
    ("language", "marked", "words"),
    [
        ("archetype", "entry f() { while true $0do () done }", "while condition"),
        ("archetype", "entry f() { iter i $0to 3 do () done }", "iter i from"),
        ("archetype", "entry f() { transfer 1tz $0to caller }", "Sends tez"),
        ("archetype", "asset a $0to big_map { k : nat }", "what stores an asset"),
        ("archetype", "entry f(o : option<nat>) { match o with | some(n) -> () | none -> () $0end }", "Branches"),
        ("archetype", "entry f() { if true then begin () $0end }", "Groups instructions"),
        ("archetype", "entry f() { if (true)$0then () }", "if condition then"),
        ("archetype", "entry f(o : option<nat>) { const n $0?= o }", "content of an option"),
        ("adama", "record R { int n; } table<R> t; @construct { t $0<- {n: 1}; }", "Ingests"),
        ("adama", "record R { int n; } table<R> t; @construct { t <- {n: 1} $0as k; }", "new id"),
        ("adama", "#a { transition #a $0in 5; }", "next state"),
        ("adama", 'client c { $0get "/a" fetch; }', "call of a client"),
        ("pact", '(bind {"a": 1} {"a" $0:= a} a)', "Gives a name to a field"),
    ],
)
def test_a_keyword_is_explained_by_its_construct(language, marked, words):
    header = "archetype a\n" if language == "archetype" else ""
    assert words in plain(hover(*open_at_cursor(language, header + marked)).blocks)


def test_a_name_that_is_spelt_like_a_keyword_is_no_keyword():
    found = hover(*open_at_cursor("adama", "formula f = nobody.$0from;"))
    assert "assoc" not in plain(found.blocks)
