import pytest

from abacist.ide.rename import RenameRefused
from tests.support.features import bracketed, renamed, renaming, unmarked

PACT = "(module bank GOV\n  (defcap GOV () true)\n  %s\n)"
COLUMNS = """(defschema account «$0balance»:decimal)
  (deftable accounts:{account})
  (defun f (key:string)
    (write accounts key {"«balance»": 1.0})
    (with-read accounts key {'«balance» := balance} balance)
    (at "«balance»" (read accounts key ["«balance»"]))
    "balance")"""
INTERFACE = "(interface payer (defun «pay»:bool ()))\n" + PACT % "(implements payer)\n  (defun «$0pay»:bool () true)"


@pytest.mark.parametrize(
    ("language", "marked"),
    [
        ("archetype", "archetype a\r\nrecord r { «n» : nat }\r\nconstant c : r = { «$0n» = 1 }\r\n// n"),
        ("archetype", "archetype a\nentry f(«n» : nat) { const m = «n»$0 }\nentry g(n : nat) {}"),
        ("pact", PACT % COLUMNS),
        ("pact", PACT % "(defun «f» () 1)" + "\n(bank.«$0f»)"),
        ("pact", INTERFACE),
        ("adama", "enum E { «A», B }\nE e = E::«$0A»;"),
        ("adama", "record R { int «$0n»; }\ntable<R> t;\n@construct { t <- {«n»: 1}; }"),
        ("jsonlogic", '{"$schema": "x", "$params": {"«$0fee»": 2}, "a": {"$evaluation": {"$ref": "#/$params/«fee»"}}}'),
    ],
)
def test_every_place_between_the_marks_is_renamed(language, marked):
    parts = marked.replace("»", "«").split("«")
    wanted = "other".join(parts[::2]).replace("$0", "")
    assert renamed(language, unmarked(marked), "other") == wanted


@pytest.mark.parametrize(
    ("language", "marked", "new", "reason"),
    [
        ("archetype", "archetype a\nconstant $0n : nat = 1", "entry", "not a name"),
        ("archetype", "archetype a\nconstant $0n : nat = 1", "two words", "not a name"),
        ("archetype", "archetype a\nconstant $0n : nat = 1\nconstant m : nat = 1", "m", "already taken"),
        ("archetype", "archetype a\nconstant m : nat = 1\nentry f($0n : nat) {}", "m", "would cause a fault"),
        ("archetype", "archetype a\nconstant n : nat = $0abs(-1)", "m", "your own files"),
        ("pact", PACT % "(defun f ($0a b) a)", "b", "already taken"),
        ("pact", PACT % "(defun f (a) (let (($0b 1)) (+ a b)))", "a", "would change what the name on line 3"),
        ("pact", PACT % "(defconst $0N 1)\n  (defun f (a) (+ a N))", "a", "would change what the name on line 4"),
        ("pact", PACT % "(defun $0f () 1)", "1st", "not a name"),
        ("adama", "int n;\nprocedure f(int $0m) -> int { return n + m; }", "n", "would c"),
    ],
)
def test_refusals(language, marked, new, reason):
    with pytest.raises(RenameRefused, match=reason):
        renamed(language, marked, new)


UNTYPED = """(defschema account $0balance:decimal)
  (defschema other balance:string)
  (deftable accounts:{account})
  (deftable others:{other})
  (defun helper (row) @doc "balance" (at "«balance»" row) (bind row {'«balance» := b} b))
  (defun f () (at "balance" (read others "low balance")))"""
EXPECTED = '\n(expect "balance" {"«balance»": 1.0} (bank.helper 1))'
MODULE = """
(describe-module "«bank»")
(load "bank.repl")
(env-data {"ks": {"keys": [], "pred": "free.«bank».two"}, "who": "m:«bank»:vault", "bank-admin": "the bank"})"""
CALLS = """archetype a
entry %spay() {}
view %stotal() : nat { return 1 }
entry f(other : address) {
  const e = get_entrypoint<unit>("%%%s", self_address);
  const v = call_view<nat>(self_address, "%s", Unit);
  transfer 0tz to other call %s<unit>(Unit);
  if now > 2030-01-01 then fail("pay") else fail("total")
}"""


@pytest.mark.parametrize(
    ("language", "marked"),
    [
        ("pact", PACT % UNTYPED + EXPECTED),
        ("pact", PACT.replace("bank", "$0bank") % "(defun two (a b) true)" + MODULE),
        ("pact", PACT % '(defun $0two (a b) true)\n  (defun f (m) (m::«two» "bank.«two»" "two"))'),
        ("pact", PACT % '(defun f ($0a) (at "a" a))'),
        ("archetype", CALLS % ("$0", "", "«pay»", "total", "«pay»")),
        ("archetype", CALLS % ("", "$0", "pay", "«total»", "pay")),
        (
            "adama",
            'record R { int $0age; }\ntable<R> t;\nformula f = iterate t order_dyn "-«age»,id";\nstring s = "an age";',
        ),
        ("adama", 'message M { int $0age; }\ndynamic d = @dynamic("{\\"«age»\\": 1}");'),
        ("jsonlogic", '{"$schema": "x", "$params": {"$0fee": 2}, "a": {"$evaluation": {"cat": "a.«fee»"}}}'),
    ],
)
def test_the_places_between_the_marks_are_unsure(language, marked):
    text, sure, unsure = renaming(language, unmarked(marked), "other_name")
    assert bracketed(text, unsure) == marked.replace("$0", "")
    assert sure
    assert not set(sure) & set(unsure)


def test_a_fault_that_the_unsure_edits_mend_is_no_reason_to_refuse():
    members = """(defschema account $0balance:decimal)
  (deftable accounts:{account})
  (defconst EMPTY {"«balance»": 0.0})
  (defun f (key:string) (write accounts key EMPTY))"""
    text, _, unsure = renaming("pact", PACT % unmarked(members), "funds")
    assert bracketed(text, unsure) == PACT % members.replace("$0", "")
