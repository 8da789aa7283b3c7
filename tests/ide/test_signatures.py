import pytest

from abacist.ide.signatures import signature_help
from tests.support.features import bracketed, open_at_cursor

ARCHETYPE = "archetype a\nfunction fee(n : nat, t : tez) : tez { return t }\nasset s { k : nat; v : nat }\nentry f() { "
PACT = "(module m G (defcap G () true)\n(defun fee:decimal (n:integer t:decimal) t)\n(defun f () "
ADAMA = "function fee(int n, double t) -> double { return t; }\nformula f = "


def shown(language, marked):
    if found := signature_help(*open_at_cursor(language, marked)):
        signature = found.signatures[found.active]
        active = signature.parameter_for(found.argument)
        return bracketed(signature.label, signature.parameters[active : active + 1])
    return None


@pytest.mark.parametrize(
    ("language", "marked", "words"),
    [
        ("archetype", ARCHETYPE + "const a = fee($0", "fee(«n : nat», t : tez)"),
        ("archetype", ARCHETYPE + "const a = fee(1, $0", "«t : tez»"),
        ("archetype", ARCHETYPE + "const a = fee(1, $0) }", "«t : tez»"),
        ("archetype", ARCHETYPE + "const a = fee(1 $0, 2tz) }", "«n : nat»"),
        ("archetype", ARCHETYPE + "const a = fee(abs(-1), 2 *$0 2tz) }", "«t : tez»"),
        ("archetype", ARCHETYPE + "const a = fee(abs($0-1), 2tz) }", "int») → nat"),
        ("archetype", ARCHETYPE + "s.contains($0) }", ".contains(«"),
        ("archetype", ARCHETYPE + "do_require($0", "do_require(«condition», error)"),
        ("archetype", ARCHETYPE + "do_require(true, $0) }", "do_require(condition, «error»)"),
        ("archetype", ARCHETYPE + "fail($0) }", "fail(«error»)"),
        ("archetype", ARCHETYPE + "const a = call_view<nat>(caller, $0", '(address, «"name"», argument)'),
        ("archetype", ARCHETYPE + 'const a = get_entrypoint<nat>("%a", $0) }', "«address»"),
        ("archetype", ARCHETYPE + "emit<e>($0", "emit<EVENT>(«value»)"),
        ("archetype", ARCHETYPE + "s.add({ $0", "s { «k : nat»; v : nat }"),
        ("archetype", ARCHETYPE + "s.add({ k = 1; $0 }) }", "«v : nat»"),
        ("archetype", ARCHETYPE + "s.add({ v = $0 }) }", "«v : nat»"),
        ("archetype", ARCHETYPE + "s.add({ 1; $0", "«v : nat»"),
        ("archetype", ARCHETYPE + "s.add({ k = fee($0) }) }", "fee(«n : nat»"),
        ("pact", PACT + "(fee 1 $0)))", "«t:decimal»"),
        ("pact", PACT + "(fee 1$0", "«n:integer»"),
        ("pact", PACT + "(fee $0", "«n:integer»"),
        ("pact", PACT + "(+ 1.0 $02.0)))", "decimal») → decimal"),
        ("pact", PACT + '(+ "a" $0)))', "string») → string"),
        ("adama", ADAMA + "fee(1, $0", "«double t»"),
        ("adama", ADAMA + "Math.abs($01.5);", "double») → double"),
        ("jsonlogic", '{"substr": ["abc", $01]}', '{"substr": ['),
    ],
)
def test_the_active_signature_and_parameter(language, marked, words):
    assert words in shown(language, marked)


@pytest.mark.parametrize("code", ["const a = fee(1, 2tz)$0 }", "const a = fee(1, 2tz) $0", "fee(1, /* $0 */ 2tz) }"])
def test_nothing_outside_a_call_or_in_a_comment(code):
    assert shown("archetype", ARCHETYPE + code) is None
