"""The facts that editor features need of Adama's checker."""

import pytest

from abacist.ide.completion import complete
from abacist.ide.navigation import go_to_definition, highlights
from abacist.languages.adama.data.types import INT, is_too_large, message_of
from abacist.semantics.analysis import diagnostics_of
from tests.support.features import open_at_cursor
from tests.support.files import open_text

HEAD = """enum Suit { Hearts, Spades }
record Card { int points; Suit suit; method doubled() -> int readonly { return points * 2; } }
message Move { int steps; }
table<Card> deck;
view int page;
policy is_dealer { return true; }
function twice(int n) -> int { return n * 2; }
#start {}
"""


@pytest.mark.parametrize(
    ("code", "offered", "left_out"),
    [
        ("procedure f(int count) { let a = $0 }", {"count", "deck", "twice", "Math"}, {"points", "a"}),
        ("function f() -> int { return $0; }", {"twice"}, {"deck"}),
        ("procedure f(Card card) { card.$0 }", {"points", "id", "doubled", "delete"}, {"deck"}),
        ("formula f = (iterate deck).$0;", {"points", "size", "doubled"}, {"deck"}),
        ("formula f = iterate deck where $0;", {"points", "suit", "deck"}, {"steps"}),
        ("formula f = iterate deck order by $0;", {"points"}, {"deck"}),
        ("procedure f() { transition #$0 }", {"start"}, {"deck", "=="}),
        ("procedure f() { transition #st$0; }", {"start"}, {"deck"}),
        ("formula f = Math.$0;", {"abs", "floor"}, {"deck"}),
        ("formula f = Suit::$0;", {"Hearts", "Spades"}, {"deck"}),
        ("bubble b = @viewer.$0;", {"page"}, {"deck"}),
        ("use_policy<$0> int secret;", {"is_dealer"}, {"deck"}),
        ("channel c($0 m) {}", {"Move"}, {"Card", "deck"}),
        ("procedure f(maybe<$0> m) {}", {"int", "Card", "Move"}, {"deck"}),
        ("procedure f() { deck <- {$0: 1}; }", {"points", "suit"}, {"steps"}),
        ("@web get / { return {$0: 1}; }", {"html", "json"}, {"deck"}),
        ("record Hand { int size; formula twice_size = $0; }", {"size", "deck"}, {"points"}),
    ],
)
def test_what_is_offered(code, offered, left_out):
    labels = {item.label for item in complete(*open_at_cursor("adama", HEAD + code)).items}
    assert (offered - labels, left_out & labels) == (set(), set())


@pytest.mark.parametrize(
    ("code", "declared"),
    [
        ("formula f = iterate deck where $0points > 1;", "points; Suit"),
        ("formula f = iterate deck reduce on $0suit;", "suit; method"),
        ("procedure f() { deck <- [{$0points: 1}]; }", "points; Suit"),
        ("procedure f() { Move m; m = {$0steps: 1}; }", "steps; }"),
        ("procedure f() { transition #$0start; }", "start {}"),
        ("dispatch Suit::$0Hearts f() {}", "Hearts,"),
    ],
)
def test_a_use_leads_to_its_declaration(code, declared):
    assert [place.start for place in go_to_definition(*open_at_cursor("adama", HEAD + code))] == [HEAD.index(declared)]


def test_all_dispatchers_of_a_function_share_its_name():
    code = "dispatch Suit::Hearts f() {} dispatch Suit::* f() {} procedure p(Suit s) { s.$0f(); }"
    assert len(highlights(*open_at_cursor("adama", HEAD + code))) == 3


def test_a_type_that_doubles_with_each_formula_is_given_up():
    formulas = (f"formula a{number + 1} = {{x: a{number}, y: a{number}}};" for number in range(60))
    assert diagnostics_of(open_text("adama", f"formula a0 = 1; {''.join(formulas)} public formula z = a60;")) == []
    assert not is_too_large(message_of((f"field{number}", INT) for number in range(500)))
