"""Runs scripts. Those in `scripts/` test the interpreter with Pact's own `expect`, and must pass whole."""

from pathlib import Path

import pytest

from abacist.languages.pact.data.values import ObjectValue
from abacist.languages.pact.run.chain_values import Keyset
from abacist.languages.pact.run.machine import Context, DefinedFunction
from abacist.languages.pact.run.scripts import ScriptRun
from abacist.project.stack import with_deep_stack
from abacist.semantics.analysis import diagnostics_of
from abacist.semantics.runs import RunRequest
from abacist.semantics.symbols import Location
from abacist.text.interruption import Interrupted, stop_when
from tests.support.files import open_text

SCRIPTS = Path(__file__).with_name("scripts")
ENDLESS = "(let ((n (enumerate 1 2000))) (map (lambda (a) (map (lambda (b) (length (map (+ b) n))) n)) n))"


def run(file, **request):
    return with_deep_stack(lambda: file.language.run_tests(file, RunRequest(**request)))


def script(text, **options):
    return open_text("pact", text, path=SCRIPTS / "main.repl", **options)


def line_of(place):
    return place.file.lines.position(place.start).line + 1


@pytest.mark.parametrize("path", sorted(SCRIPTS.glob("*.repl")), ids=lambda path: path.stem)
def test_a_script_passes(path):
    text = path.read_text()
    result = run(open_text("pact", text, path=path))
    assert [(test.name, test.message, test.got) for test in result.tests if test.verdict != "passed"] == []
    assert result.stop is None
    assert len(result.tests) == text.count("(expect")


@pytest.mark.parametrize(
    ("text", "verdicts", "end"),
    [
        ('(expect "" 1 2) (expect "" 1 (at 0 [])) (expect-that "" (< 5) 1)', "failed failed failed", "finished"),
        ('(expect-failure "" 1) (expect-failure "" "other" (error "this"))', "failed failed", "finished"),
        ('(expect "" 5 (env-gas)) (expect-that "" (> 9) (+ 1 (env-gas)))', "skipped skipped", "finished"),
        ('(expect "" [1 2] [(env-gas) 3]) (expect "" 3 (at 1 [(env-gas) 3]))', "failed passed", "finished"),
        ('(expect "" 1 (if (> (env-gas) 1) 1 2)) (expect "" 1 1)', "skipped passed", "finished"),
        ('(expect "" 1 (if (> (env-gas) 1) (begin-tx) 2)) (expect "" 1 1)', "", "unsupported"),
        ('(expect-failure "" "unheard of" (env-hash "*"))', "skipped", "finished"),
        ('(env-gaslimit 1) (expect-failure "" "Gas limit" (+ 1 2))', "", "unsupported"),
        ('(env-gasmodel "table") (env-gaslimit 5) (expect-failure "too long" (enumerate 1 9000))', "", "unsupported"),
        ('(env-gaslimit 1) (expect-failure "" "ceeded: 12" (enumerate 1 9000))', "", "unsupported"),
        ('(env-gaslimit 1) (expect-failure "gas" "allowance exceeded" 1)', "failed", "finished"),
        ('(env-gaslimit 1) (expect-failure "" (error "any"))', "passed", "finished"),
        ('(env-gasmodel "table") (expect-failure "runs out of gas" (enumerate 1 9000))', "failed", "finished"),
        ('(expect "" 1 1) (nonesuch)', "passed", "stopped"),
        ('(expect "" 1 1) (let ((x 1)) x', "", "stopped"),
        ('(expect "" 1 1) (let ((length 1)) 2)', "", "stopped"),
        ('(module m "k" (defun a () (b)) (defun b () (a)))', "", "stopped"),
        ('(load "missing.pact")', "", "stopped"),
        ('(load "main.repl")', "", "unsupported"),
        ("((lambda (f) (f f)) (lambda (f) (f f)))", "", "unsupported"),
        ('(let ((n (enumerate 1 9000))) (map (lambda (a) (env-data {"a": n})) n))', "", "unsupported"),
        ("(defun f (n:[integer]) 1) (let ((n (enumerate 1 4000))) (map (lambda (a) (f n)) n))", "", "unsupported"),
        (ENDLESS, "", "unsupported"),
        ("", "", "finished"),
    ],
)
def test_verdicts_and_ends(text, verdicts, end):
    result = run(script(text), steps=100_000)
    assert ([test.verdict for test in result.tests], result.end) == (verdicts.split(), end)


def test_pact_4_is_not_guessed_at():
    result = run(script('(expect "" 1 1)', dialect="pact4"))
    assert (result.tests, result.end) == ([], "unsupported")


def test_a_stop_has_its_line_and_its_calls():
    stop = run(script('(load "vault.pact")\n(vault.pay "nobody" "bob" 1)')).stop
    assert "Managed capability not installed" in stop.message
    assert stop.place.file.text[stop.place.start :].startswith("(with-capability (PAY")
    assert [(frame.name, line_of(frame.call)) for frame in stop.stack] == [("vault.pay", 2)]


def test_the_caller_can_interrupt_a_run():
    file = script(ENDLESS)
    with pytest.raises(Interrupted), stop_when(lambda: True):
        run(file)


def test_results_watched_values_and_files():
    file = script('(load "vault.pact")\n(map (lambda (n) (* n 2)) [1 2])')
    start = file.text.index("(* n 2)")
    result = run(file, wants_results=True, wants_values=True)
    assert result.values[Location(file, start, start + len("(* n 2)"))].texts == ["2", "4"]
    assert [(line_of(item.place), item.text) for item in result.results] == [(2, "[2 4]")]
    assert [item.path.name for item in result.files] == ["main.repl", "vault.pact"]


@pytest.mark.parametrize("code", ["(enumerate 1 9000)", '{"a": 1, "b": [2 (make-list 9000 "xy")], "c": 3}'])
def test_a_long_result_is_cut_and_many_take_little_room(code):
    result = run(script(f"(defconst LONG {code})\n(print LONG)\n" + "(identity LONG)\n" * 200), wants_results=True)
    first, *_, last = (item.text for item in result.results)
    assert (len(first), len(last)) == (20_000, 200)
    assert first.replace(",", "").replace(" ", "")[:-1] in result.printed[0].text.replace(",", "").replace(" ", "")


def test_python_can_set_the_scene():
    file = script('(load "vault.pact")')
    machine = ScriptRun(file, RunRequest(), lambda units: True)
    machine.run_file(file)
    machine.database.tables["vault_accounts"]["ann"] = ObjectValue({"balance": 7, "guard": Keyset(["ann"])})
    assert DefinedFunction(machine.member("vault.balance"), Context(machine)).apply(["ann"]) == 7


def test_a_failing_call_points_at_the_line_inside():
    file = script("(defun share (a b)\n  (/ a b))\n(share 1 0)")
    ((place, _),) = next(item.related for item in diagnostics_of(file) if item.code.name == "constant-failure")
    assert file.text[place.start : place.end] == "(/ a b)"
