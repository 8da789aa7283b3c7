import pytest

from abacist.ide.rename import RenameRefused
from tests.support.features import renamed, unmarked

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
