"""What the spec tests cannot show of the Archetype checker: offers, written values, encodings and budgets."""

import pytest

from abacist.languages.archetype import LANGUAGE
from abacist.project.evaluation import evaluate
from abacist.project.workspace import Workspace
from abacist.semantics.analysis import diagnostics_of, facts_of
from abacist.semantics.language import Options
from abacist.text.decoding import decode
from abacist.text.spans import touches

SHOP = """archetype shop
states = | Open | Shut
enum size = | Small | Large
record range { low : nat; high : nat }
asset item { code : nat; price : tez }
view peek() : nat { return 1 }
entry first() { () }
"""


def offered(declaration):
    """The names that the innermost offer around `$0` holds."""
    text = SHOP + declaration
    offset = text.index("$0")
    unit = Workspace().open(None, LANGUAGE, text.replace("$0", "")).unit_at(offset)
    offers = [offer for offer in facts_of(unit).offers if touches(offer, offset - unit.start)]
    return {candidate.name for candidate in min(offers, key=lambda offer: offer.end - offer.start).candidates()}


@pytest.mark.parametrize(
    ("declaration", "wanted", "unwanted"),
    [
        ("entry run(r : range) { const x = r.$0 }", {"low", "high"}, {"price"}),
        ("entry run() { item.$0 }", {"add", "select"}, {"clear", "price"}),
        ("entry run() { const x = item[1].$0 }", {"price"}, {"code"}),
        ("entry run(s : set<nat>) { s.a$0 }", {"add", "contains"}, {"prepend"}),
        ("entry run() { const x = item.select(p$0) }", {"the", "price", "now"}, {"low"}),
        ("entry run() { item.update(1, { p$0 }) }", {"price"}, {"now"}),
        ("entry run() { item.update(1, { $0 }) }", {"price"}, {"now"}),
        ("entry run() { const x = { low = 1; h$0 } }", {"high"}, {"low", "price"}),
        ("entry run() { const x = { low = 1; $0 } }", {"high"}, {"low", "price"}),
        ("entry run(x : r$0) { () }", {"range", "nat"}, {"low"}),
        ("entry run(x : size) { match x with | S$0 -> () end }", {"Small", "Large"}, {"Shut"}),
        ("entry run() { state is O$0 }", {"Open", "Shut"}, {"Small"}),
        ("entry run() { const x = self.$0 }", {"first", "peek"}, {"run"}),
    ],
)
def test_offers(declaration, wanted, unwanted):
    names = offered(declaration)
    assert wanted <= names
    assert not unwanted & names


@pytest.mark.parametrize(
    "text", ["3 - 5", "1 / 3", "-1h", "2 * 1.5tz", '(1, "a")', "some((-1))", "7 /% 2", "7 /% 0", "[1i; 2]", "2 / 1"]
)
def test_the_source_of_a_value_is_an_operand_with_that_value(text):
    first = evaluate(LANGUAGE, text, Options())
    again = evaluate(LANGUAGE, f"some({LANGUAGE.source(first.value, first.type)})", Options())
    assert (again.type.arguments[0], again.value.content) == (first.type, first.value)


@pytest.mark.parametrize("text", ["(1 + 1) / 4", "make_list<nat>([])", "make_set<nat>([1])"])
def test_some_values_have_no_source(text):
    result = evaluate(LANGUAGE, text, Options())
    assert LANGUAGE.source(result.value, result.type) is None


@pytest.mark.parametrize(
    ("encoding", "is_refused"), [("utf-8", False), ("latin-1", False), ("utf-8-sig", True), ("utf-16-le", True)]
)
def test_the_compiler_reads_bytes_with_no_mark(encoding, is_refused):
    assert bool(LANGUAGE.encoding_fault(decode("archetype shop // é".encode(encoding)))) == is_refused


def test_a_type_that_keeps_doubling_becomes_unknown():
    doublings = "".join(f"const x{index + 1} = (x{index}, x{index});" for index in range(60))
    file = Workspace().open(None, LANGUAGE, f"archetype shop entry run(x0 : nat) {{ {doublings} fail(x60) }}")
    assert diagnostics_of(file) == []
