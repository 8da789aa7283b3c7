"""Mistakes whose message says what to write. The first fix of each must leave a file with no error."""

import pytest

from abacist.semantics.analysis import diagnostics_of
from abacist.semantics.diagnostics import Severity
from abacist.text.spans import apply_edits
from tests.support.files import open_text

FILES = {
    "archetype": """archetype a
variable total : nat = 0
variable m : map<address, nat> = []
variable l : list<nat> = []
variable s : set<nat> = []
asset balances { who : address; amount : nat }
entry f(n : nat, i : int, o : option<nat>, c : bool, w : string, k : key, ct : contract<nat>) { %s }""",
    "adama": """record P { int n; } table<P> players; message M { int n; } int total; principal a;
channel<M> one; channel<M[]> many;
#start { %s }""",
}

# The mistake, what its first fix writes, and whether that fix is preferred.
ARCHETYPE = [
    ("require { n > 0 }", "require { r1 : n > 0 }", False),
    ('fail if { f1 : c; n > 0 with "E" }', 'f2 : n > 0 with "E"', True),
    ("effect { require { n > 0 } }", 'effect { do_require(n > 0, "INVALID_CONDITION") }', False),
    ("total := 1; require { r : c } total := 2", 'do_require(c, ("INVALID_CONDITION", "r")); total', True),
    ('require(c, "E")', 'do_require(c, "E")', True),
    ("total := m[caller] + 1", '(m[caller] ? the : fail_expr("NOT_FOUND")) + 1', False),
    ("total += m[caller]", "total += (m[caller] ? the :", False),
    ("total := o", "total := (o ? the :", False),
    ("if c then { total := 1; total := 2 }", "then begin total := 1; total := 2 end", True),
    ('if c then {do_require(c, "E")} total := 2', 'then begin do_require(c, "E") end; total', True),
    ("if (c) { total := 1 }", "if (c) then begin total := 1 end", True),
    ("for x in l { total += x }", "do total += x done", True),
    ("total := total/2 + 1", "total div 2 + 1", False),
    ("total /= 2", "total := total div 2", False),
    ("transfer (balance / 2) to caller", "(balance div 2)", False),
    ("total := 1\ntotal := 2", "total := 1;\n", True),
    ("if c then total := 1\ntotal := 2", "total := 1;\n", False),
    ("l += n", "l := concat(l, [n])", False),
    ("l := l + [n]", "concat(l, [n])", True),
    ("s -= n", "s.remove(n)", True),
    ("balance.remove(caller)", "balances.remove", False),
    ("total := balance[caller].amount", "balances[caller]", False),
    ("const x = m.get(caller)", "m[caller]", False),
    ("total := w.length()", "length(w)", True),
    ("total := balances.length()", "balances.count()", False),
    ('failwith("E")', 'fail("E")', True),
    ('assert(c, "E")', 'do_require(c, "E")', True),
    ("assert(c)", "do_require(c, ", False),
    ("const x : timestamp = now", "x : date", False),
    ("const x = timestamp", "x = now", False),
    ("total := opt_get(o)", "(o ? the : fail_expr(", False),
    ('total := require_some(o, "E")', '(o ? the : fail_expr("E"))', True),
    ("total := to_nat(i)", "int_to_nat(i) ? the", False),
    ("const x = to_string(n)", "nat_to_string(n)", True),
    ("const x = isnat(i)", "int_to_nat(i)", True),
    ("const x = hash_key(k)", "key_to_key_hash(k)", True),
    ("const x = chainid", "self_chain_id", True),
    ("operations := [mkoperation(0tz, ct, 1)]", "make_operation(", True),
    ("balances.removeall()", "remove_all()", True),
    ('const x = entrypoint<nat>("%a", caller)', "get_entrypoint<nat>", True),
    ('const x = callview<list<nat>>(caller, "a", Unit)', "call_view<list", True),
    ("const x = emptylist<nat>()", "make_list<nat>([])", True),
]
ADAMA = [
    ("players.insert({n: 1});", "players <- {n: 1};", False),
    ("total = players.count();", "players.size();", False),
    ("total = (iterate players).length;", ".size();", False),
    ("float x = 1.5;", "double x", False),
    ("boolean x = true;", "bool x", True),
    ("let m = one.fetch(a); total = m.n;", "m.await().n", False),
    ("M m = one.fetch(a);", "one.fetch(a).await();", False),
    ("players <- one.fetch(a);", "one.fetch(a).await();", False),
    ("foreach (m in many.fetch(a)) { total += m.n; }", "many.fetch(a).await()", False),
    ("for (let i = 0; i < 3; i++) { total += i; }", "for (int i = 0;", True),
    ("for (let p of iterate players) { total += p.n; }", "foreach (p in iterate", True),
    ("const k = 1;", "readonly int k", True),
]


def errors(language, text):
    return [item for item in diagnostics_of(open_text(language, text)) if item.severity is Severity.ERROR]


@pytest.mark.parametrize(
    ("language", "mistake", "mended", "is_preferred"),
    [*(("archetype", *case) for case in ARCHETYPE), *(("adama", *case) for case in ADAMA)],
)
def test_the_fix_says_what_to_write(language, mistake, mended, is_preferred):
    text = FILES[language] % mistake
    (error,) = errors(language, text)
    assert mended in apply_edits(text, error.fixes[0].edits)
    assert error.fixes[0].is_preferred == is_preferred
    for fix in error.fixes:
        assert errors(language, apply_edits(text, fix.edits)) == []


@pytest.mark.parametrize("mistake", ["const x = to_string(i)", "m.push(n)", "total += balance", "m += (caller, 1)"])
def test_a_fix_that_would_not_compile_is_not_offered(mistake):
    text = FILES["archetype"] % mistake
    (error,) = errors("archetype", text)
    assert error.help
    assert [fix.title for fix in error.fixes if errors("archetype", apply_edits(text, fix.edits))] == []


def test_a_missing_semicolon_is_reported_on_its_own_line():
    text = FILES["archetype"] % "total := 1\n\ntotal := 2"
    (error,) = errors("archetype", text)
    assert text[error.start :].startswith("1\n")


def test_a_declared_name_is_not_an_old_one():
    text = "archetype a\nfunction to_string(n : nat) : nat { return n }\nentry f() { const x = to_string(1) }"
    assert errors("archetype", text) == []
