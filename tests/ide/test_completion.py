import pytest

from abacist.ide.completion import complete
from abacist.ide.markup import plain
from tests.support.files import open_at_cursor

HEAD = """archetype shop
record order { price : tez; amount : nat }
asset stock { sku : string; left_over : nat }
constant rate : nat = 3
"""


def items(code):
    found = complete(*open_at_cursor("archetype", HEAD + code)).items
    return {item.label: item for item in sorted(found, key=lambda item: (item.rank, item.label))}


@pytest.mark.parametrize(
    ("code", "offered", "left_out"),
    [
        ("entry f(fee : tez) { const a = $0 }", {"fee", "rate", "abs", "now"}, {"a", "div", "price"}),
        ("entry f(fee : tez) { const a = fe$0", {"fee"}, set()),
        ("entry f() { if true then (const inner = 1; ()); $0 }", {"if", "var"}, {"inner"}),
        ("entry f(o : order) { const a = o.$0 }", {"price", "amount"}, {"rate", "abs", "if"}),
        ("entry f(o : order) { const a = (1 + o.$0\nentry g() {}", {"price"}, {"rate"}),
        ("entry f() { stock.$0 }", {"add", "update", "select"}, {"rate"}),
        ("entry f(a : $0) {}", {"nat", "order"}, {"rate", "abs"}),
        ("ent$0", {"entry", "function"}, set()),
        ("entry f($0) {}", set(), {"rate", "abs"}),
    ],
)
def test_what_is_offered(code, offered, left_out):
    labels = set(items(code))
    assert (offered - labels, left_out & labels) == (set(), set())


@pytest.mark.parametrize("code", ["// a $0", 'constant s : string = "a $0 b"', "constant n : nat = 1$0"])
def test_nothing_is_offered_in_comments_and_literals(code):
    assert items(code) == {}


def test_operators_that_fit_the_left_operand_come_first():
    labels = list(items("entry f(name : string) { const a = name $0 }"))
    assert labels.index("+") < labels.index("*")
    assert labels.index("<=") < labels.index("div")


def test_an_operator_comes_with_its_table():
    file, _ = open_at_cursor("archetype", "$0")
    item = items("entry f(fee : tez) { const a = fee $0 }")["*"]
    assert "tez * nat → tez" in item.detail
    assert "| left" in plain(item.documentation(file.language))
