"""The order of a completion list, and what accepting an item writes."""

import pytest

from abacist.ide.completion import complete
from abacist.languages import get_language
from abacist.project.workspace import Workspace
from abacist.semantics.analysis import diagnostics_of
from tests.support.features import open_at_cursor

ARCHETYPE = "archetype a\nasset bid { who : address; amount : tez }\nvariable spent : tez = 0tz\n"
ADAMA = (
    "enum Suit { Hearts, Clubs }\n"
    "record Card { int id; int points; principal owner; method top() -> int { return 1; } }\n"
    "table<Card> deck;\nint pot;\nprincipal o;\nSuit suit;\n#deal {}\n#play {}\n"
)
PACT = (
    "(module m G (defcap G () true)\n(defcap PAY (a:string) true)\n(defschema s owner:string fee:decimal)\n"
    "(defschema other note:string)\n(deftable t:{s})\n(defun send (payer:string payee:string) 1)\n"
)


def labels(language, marked):
    return [item.label for item in complete(*open_at_cursor(language, marked)).items]


def in_folder(folder, language, name, marked):
    file = Workspace().open(folder / name, get_language(language), marked.replace("$0", ""))
    return [item.label for item in complete(file, marked.index("$0")).items]


@pytest.mark.parametrize(
    ("language", "marked", "first"),
    [
        ("archetype", ARCHETYPE + "entry f(xa : string, xb : tez) { spent := x$0 }", {"xb"}),
        ("archetype", ARCHETYPE + "entry f(xa : tez, xb : string) { spent := x$0 }", {"xa"}),
        ("archetype", ARCHETYPE + "entry f(amber : nat) { bid.add({ am$0", {"amount"}),
        ("archetype", ARCHETYPE + "entry f() { no t$0", {"transfer"}),
        ("archetype", ARCHETYPE + "entry f(%from : tez) { spent := %f$0 }", {"%from"}),
        ("adama", ADAMA + "@construct { o = @wh$0 }", {"@who"}),
        ("adama", ADAMA + "@conn$0", {"@connected"}),
        ("adama", ADAMA + "formula f = iterate deck where $0", {"id", "points", "owner"}),
        ("adama", ADAMA + "formula f = iterate deck where p$0;", {"id", "points", "owner"}),
        ("adama", ADAMA + "@construct { transition $0 }", {"#deal", "#play"}),
        ("adama", ADAMA + "@construct { transition #$0 }", {"deal", "play"}),
        ("adama", ADAMA + "@construct { switch (suit) { case $0 } }", {"Suit::Hearts", "Suit::Clubs"}),
        ("adama", ADAMA + "@construct { switch (suit) { case Suit::Clubs: break; case $0 } }", {"Suit::Hearts"}),
        ("adama", ADAMA + "@construct { for (in$0 }", {"int"}),
        ("adama", ADAMA + "record R { pub$0 }", {"public"}),
        ("pact", PACT + "(defun f () (with-capability ($0", {"G", "PAY"}),
        ("pact", PACT + "(defun f () (require-capability ($0))))", {"G", "PAY"}),
        ("pact", PACT + '(defun f () (with-default-read t "k" { "$0', {"owner", "fee"}),
        ("pact", PACT + '(defun f () (with-read t "k" { \'$0 })))', {"owner", "fee"}),
        ("pact", PACT + "(defun f (payee:string payer:string) (send p$0)))", {"payer"}),
        ("pact", PACT + "(defun f (payee:string payer:string) (send payer p$0)))", {"payee"}),
        ("pact", PACT + '(defun f (row) (at "n$0', {"note"}),
        ("pact", "(interface i (defun pay:bool ()))\n(module m G (implements i)\n(defun p$0", {"pay"}),
        ("jsonlogic", '{"and": [{"var": "abc"}, {"var": "age"}, {"var": "age"}, {"var": "a$0"}]}', {"age"}),
        ("pact", "(interface i (defun f (b:bool a:bool)))\n(module m G (implements i)\n(defun f (b:bool $0", {"a"}),
    ],
)
def test_what_comes_first(language, marked, first):
    assert set(labels(language, marked)[: len(first)]) == first


@pytest.mark.parametrize(("before", "first"), [("low", "xa"), ("high", "xb")])
def test_what_followed_the_same_words_comes_first(before, first):
    text = "int xa;\nint xb;\nint low;\nint high;\nformula f = low + xa;\nformula g = high + xb;\n"
    assert labels("adama", f"{text}formula h = {before} + x$0")[0] == first


@pytest.mark.parametrize("marked", ["@construct { o = @wh$0 }", "@conn$0"])
def test_a_word_is_replaced_with_its_sign(marked):
    file, offset = open_at_cursor("adama", ADAMA + marked)
    found = complete(file, offset)
    assert file.text[found.span.start] == "@"
    assert {item.label[0] for item in found.items} == {"@"}


def test_a_list_offers_only_the_methods_that_can_run_on_its_elements():
    assert "abs" not in labels("adama", ADAMA + "formula f = (iterate deck).points.$0")
    assert {"top", "size"} <= set(labels("adama", ADAMA + "formula f = (iterate deck).$0"))


@pytest.mark.parametrize(
    ("language", "marked", "written"),
    [
        ("jsonlogic", '{"if$0"}', '{"if": [$1, $2, $3]}'),
        ("jsonlogic", '{"!": [{"var$0"}]}', '{"!": [{"var": "$1"}]}'),
        ("jsonlogic", '{"!": [{"in$0', '{"!": [{"in": [$1, $2]'),
        ("jsonlogic", '{"if$0": [1, 2, 3]}', '{"if": [1, 2, 3]}'),
        ("pact", PACT + '(defun f () (update t "k" {"fee$0"})))', '{"fee": $1})))'),
        ("pact", PACT + '(defun f () (with-read t "k" {"fee$0"})))', '{"fee" := ${1:fee}})))'),
        ("pact", PACT + "(defun f () (with-default-read t 'k {'fee$0})))", "{'fee: $1})))"),
        ("pact", PACT + '(defun f () (at "fee$0" (read t "k"))))', '(at "fee" (read t "k"))))'),
    ],
)
def test_a_key_is_written_with_its_whole_shape(language, marked, written):
    file, offset = open_at_cursor(language, marked)
    found = complete(file, offset)
    item = next(item for item in found.items if item.label == file.text[found.span.start : offset])
    start, end = (item.snippet and found.snippet_span) or found.span
    assert (file.text[:start] + (item.snippet or item.label) + file.text[end:]).endswith(written)


@pytest.mark.parametrize(
    ("language", "name", "marked", "offered"),
    [
        ("archetype", "a.arl", 'archetype a\nimport "$0', {"b.arl", "frontend/"}),
        ("archetype", "a.arl", 'archetype a\nimport c from "frontend/$0"', {"frontend/c.tz"}),
        ("adama", "main.adama", "@include $0", {"cards"}),
    ],
)
def test_files_are_offered_in_an_import(tmp_path, language, name, marked, offered):
    for path in (name, "b.arl", "notes.txt", "frontend/c.tz"):
        (tmp_path / path).parent.mkdir(exist_ok=True)
        (tmp_path / path).write_text("")
    if language == "adama":
        (tmp_path / "backend").mkdir()
        (tmp_path / "backend/cards.adama").write_text("")
    assert set(in_folder(tmp_path, language, name, marked)) == offered


@pytest.mark.parametrize("marked", ['{"$0"}', '{\n  "i$0'])
@pytest.mark.parametrize(("name", "is_rule"), [("y.rule.json", True), ("z.json", True), ("y.json", False)])
def test_a_name_or_a_sample_marks_a_new_rule(tmp_path, name, is_rule, marked):
    (tmp_path / "z.data.json").write_text('{"age": 1}')
    assert ("if" in in_folder(tmp_path, "jsonlogic", name, marked)) == is_rule


@pytest.mark.parametrize("text", ['{"name": "x"}', '{"fee": {"+": [1, {"var": "age"}]}}'])
def test_a_sample_does_not_make_a_rule_of_other_json(tmp_path, text):
    (tmp_path / "z.data.json").write_text('{"age": 1}')
    assert diagnostics_of(Workspace().open(tmp_path / "z.json", get_language("jsonlogic"), text)) == []


FLAGS = '{\n  "flags": {\n    "a": {\n      "state": "ENABLED",\n      "variants": {"on": true},\n      "targeting": '


@pytest.mark.parametrize(
    ("language", "marked"),
    [
        ("adama", "@load$0\n\nmessage M {\n  int a;\n}\nchannel c(M m) {}\n"),
        ("adama", "@disconnected$0\n\npublic auto a = 1;\npublic formula b = a;\n"),
        ("adama", "function f() ->$0\n\npublic string a;\npublic formula b = a;\n"),
        ("adama", "#next {$0\n\nint a;\npublic formula b = a;\n"),
        ("adama", "record R { int n; }\ntest t {$0\n\ntable<R> a;\npublic formula b = a.size();\n"),
        ("archetype", "archetype a\nentry f() { transfer 0tz to$0\n\nentry g(n : nat) { do_require(n > 0, 1) }\n"),
        ("jsonlogic", FLAGS + "{$0\n    }\n  }\n}\n"),
    ],
)
def test_a_declaration_that_is_just_begun_leaves_no_error_further_down(language, marked):
    file, offset = open_at_cursor(language, marked)
    starts = [diagnostic.start for diagnostic in diagnostics_of(file)]
    assert starts
    assert max(starts) <= offset
