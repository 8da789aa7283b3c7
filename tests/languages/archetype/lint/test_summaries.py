from tests.support.summaries import effects_of, linted_again, written_names

SHOP = """\
archetype shop(owner : address)
states = | Open initial | Shut
asset item { code : nat; stock : nat; price : tez }
variable till : tez = 0tz
variable sold : map<nat, nat> = []
event bought { which : nat }
function take(wanted : nat) {
  item.update(wanted, { stock -= 1 });
  const count ?= sold[wanted] : "NEW";
  sold.put(wanted, count + 1)
}
entry buy(wanted : nat) {
  state is Open
  require { paid : transferred >= item[wanted].price }
  effect { take(wanted); till += transferred; emit<bought>({ wanted }) }
}
entry pay(parts : nat, change : int) {
  called by owner
  effect {
    if parts > 9 then fail("MANY");
    const share = change / parts;
    transfer (share * till) to caller;
    transfer ((1 / 2) * (till div 2) - till div parts) to owner call note<nat>(parts)
  }
}
transition shut() { from Open to Shut when { till = 0tz } }
"""


def test_a_summary_holds_what_the_calls_do():
    assert effects_of("archetype", SHOP, "buy") >= {
        "reads item",
        "writes item",
        "writes sold",
        "writes till",
        "requires state is Open: or fails with `INVALID_STATE`",
        'enforces transferred >= item[wanted].price: or fails with `("INVALID_CONDITION", "paid")`',
        "emits bought",
        "fails item[wanted].price: with `ASSET_NOT_FOUND` if there is no such key",
        "fails stock -= 1: with `NAT_NEG_ASSIGN` if the difference is negative",
        'fails sold[wanted]: with `"NEW"` if it is `none`',
    }


def test_a_summary_says_who_may_call_and_where_tez_go():
    assert effects_of("archetype", SHOP, "pay") >= {
        "enforces called by owner: or fails with `INVALID_CALLER`",
        'enforces not (parts > 9): or fails with `"MANY"`',
        "moves (share * till): to `caller`",
        "calls note: an entrypoint of `owner`",
        "fails till div parts: with `DIV_BY_ZERO` if the right operand is zero",
    }


def test_only_what_may_go_wrong_is_marked():
    found = effects_of("archetype", SHOP, "pay")
    marked = sorted(effect.partition(":")[0] for effect in found if effect.startswith("misleads"))
    assert marked == ["misleads change / parts", "misleads share * till"]
    assert not any(effect.startswith("fails till div 2") for effect in found)


def test_an_update_that_adds_its_item_is_not_said_to_fail():
    text = "archetype a asset item { code : nat; stock : nat } entry e() { item.update(1, { stock = 2 }) }"
    assert effects_of("archetype", text, "e") == {"writes item"}


def test_writers_are_told_from_readers():
    assert written_names("archetype", SHOP) == ["item", "stock", "sold", "till"]


def test_a_keystroke_in_a_body_lints_that_body_alone():
    assert linted_again("archetype", SHOP, "count + 1", "count + 2") == ["function take(wanted : nat) {"]
