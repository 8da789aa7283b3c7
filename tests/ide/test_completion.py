import pytest

from abacist.ide.completion import complete
from abacist.ide.markup import plain
from abacist.ide.names import NameCache
from abacist.text.spans import Edit
from tests.support.features import open_at_cursor

HEAD = """archetype shop
record order { price : tez; amount : nat }
asset stock { sku : string; left_over : nat }
constant rate : nat = 3
"""


def items(code):
    found = complete(*open_at_cursor("archetype", HEAD + code)).items
    return {item.label: item for item in found}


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


PACT = "(module m G (defcap G () true)\n(defschema s owner:string fee:decimal)\n(deftable t:{s})\n"


@pytest.mark.parametrize(
    ("language", "marked", "offered", "left_out"),
    [
        ("archetype", HEAD + "enum e = | A | B\nentry f(v : e) { match v with | $0 end }", {"A", "B"}, {"rate"}),
        ("archetype", HEAD + 'entry f() { stock.add({ sku = "a"; $0 }) }', {"left_over"}, {"rate"}),
        ("pact", PACT + "(defun f (amount) ($0", {"enforce", "+", "amount"}, set()),
        ("pact", PACT + "(defun f (amount:$0) 1))", {"decimal", "object"}, {"enforce"}),
        ("pact", PACT + '(defun f () (update t "k" {"$0": 1})))', {"owner", "fee"}, {"enforce"}),
        ("pact", PACT + "  (def$0)\n)", {"defun", "defschema"}, set()),
        ("pact", PACT + "(defun f () 1))\n(m.$0)", {"f"}, {"enforce"}),
        ("adama", "record R { int n; }\nR r;\nformula f = r.$0", {"n"}, {"r"}),
        ("adama", "enum E { A, B }\nformula f = E::$0", {"A", "B"}, {"f"}),
        ("adama", "record R { int n; }\ntable<$0", {"R"}, set()),
        ("jsonlogic", '{"and": [true, {"$0"}]}', {"+", "var"}, set()),
    ],
)
def test_each_language_knows_the_place(language, marked, offered, left_out):
    labels = {item.label for item in complete(*open_at_cursor(language, marked)).items}
    assert (offered - labels, left_out & labels) == (set(), set())


def test_a_long_list_is_narrowed_and_follows_edits_to_other_declarations():
    many = "".join(f"constant n{number} : nat = 1\n" for number in range(500))
    file, offset = open_at_cursor("archetype", HEAD + "entry f() { const a = n49$0 }\n" + many)
    cache = NameCache()

    def details():
        found = complete(file, offset, cache)
        assert found.is_incomplete
        return {item.label: item.detail for item in found.items}

    assert (details()["n499"], "n409" in details(), "n1" in details()) == ("nat", True, False)
    file.host.edit(file, Edit(len(file.text) - 8, len(file.text), "int = 1"))
    assert details()["n499"] == "int"
