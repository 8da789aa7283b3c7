from tests.support.summaries import effects_of, linted_again, written_names

SHOP = """\
record Item { public int id; public int stock; method sell() { stock--; } }
table<Item> items;
principal owner;
public int sales;
message Pick { int id; int parts; }
channel<Pick> answers;
policy is_owner { return @who == owner; }
public formula left = (iterate items).stock.sum();
procedure take(int wanted) aborts {
  if (items[wanted] as item) { item.stock -= 1; item.sell(); } else { abort; }
  sales++;
}
channel buy(Pick pick) {
  take(pick.id);
  sales = Math.floorDiv(sales, pick.parts);
  let share = sales / pick.parts;
  transition #asking;
}
channel clear(Pick pick) requires<is_owner> {
  if (@who != owner) { return; } (iterate items where id == pick.id).delete();
}
#asking { answers.fetch(owner).await(); }
@construct { items <- {stock: 1}; }
"""


def test_a_summary_holds_what_the_calls_do():
    assert effects_of("adama", SHOP, "buy") >= {
        "reads items",
        "writes items",
        "writes sales",
        "writes stock",
        "writes the next state: to `#asking`",
        "enforces items[wanted].has(): or aborts",
        "fails Math.floorDiv(sales, pick.parts): if the divisor is zero",
        "misleads sales / pick.parts: is empty if `pick.parts` is zero, and nothing fails here",
    }


def test_a_summary_says_who_may_send():
    assert effects_of("adama", SHOP, "clear") >= {
        "enforces is_owner: a policy that must hold for the sender or viewer",
        "enforces !(@who != owner): or leaves early",
        "requires @connected: the sender must have a connection",
        "writes items",
    }


def test_a_formula_only_reads():
    assert effects_of("adama", SHOP, "left") == {"reads items"}


def test_writers_are_told_from_readers():
    assert written_names("adama", SHOP) == [
        "stock",
        "item",
        "stock",
        "sales",
        "sales",
        "items",
        "answers",
        "items",
        "stock",
    ]


def test_a_keystroke_in_a_body_lints_that_body_alone():
    assert linted_again("adama", SHOP, "-= 1", "-= 2") == ["procedure take(int wanted) aborts {"]
