"""Tests run in the background, and their results are shown for as long as they hold."""

import asyncio

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from abacist.languages import get_language
from tests.support.command import write
from tests.support.editor import Buffer, editing, exchange, pushed, until
from tests.support.local_server import LocalServer

TILL = """(module till G (defcap G () (enforce-keyset "k"))
  (defun fee () (* 2 (read-integer "n")))
  (defun refuse () (enforce (= 0 (read-integer "n")) "not today")))
"""
SCRIPT = """(load "till.pact")
(env-data {"n": 2})
(expect "doubles" 4 (till.fee))
(expect "gas" 1 (env-gas))
(till.fee)
"""
ENDLESS = """(expect "first" 1 1)
(let ((n (enumerate 1 2000))) (map (lambda (a) (fold (lambda (b c) (fold (lambda (d e) d) b n)) a n)) n))
"""
WHOLE = {"start": {"line": 0, "character": 0}, "end": {"line": 99, "character": 0}}


@pytest.fixture
def server(tmp_path, monkeypatch):
    write(tmp_path, {"till.pact": TILL, "main.repl": SCRIPT})
    return LocalServer(tmp_path, monkeypatch)


def marks(server, path):
    found = server.ask("textDocument/inlayHint", textDocument={"uri": path.as_uri()}, range=WHOLE)
    return {hint["position"]["line"] + 1: hint["label"] for hint in found}


def failures(server, root):
    found = ((path, item) for path, items in server.shown(root).items() for item in items)
    return [(path.name, item[0], item[4]) for path, item in found if item[2] == "expectation-fails"]


def opened(server, *paths):
    for path in paths:
        server.open(path)
    server.rest()


def command(server, name, path=None, **arguments):
    arguments |= {"textDocument": {"uri": path.as_uri()}} if path else {}
    return server.ask("workspace/executeCommand", command=f"abacist.server.{name}", arguments=[arguments])


def evaluated(server, path, code):
    lines = server.texts[path][: server.texts[path].rindex(code)].split("\n")
    start, end = ({"line": len(lines) - 1, "character": len(lines[-1]) + more} for more in (0, len(code)))
    return command(server, "evaluate", path, range={"start": start, "end": end})["text"]


def test_an_open_script_shows_its_verdicts_and_results(server, tmp_path):
    opened(server, tmp_path / "main.repl")
    assert marks(server, tmp_path / "main.repl") == {
        2: '= "Setting transaction data"',
        3: "✓ passed",
        4: "○ skipped: gas is not counted",
        5: "= 4",
    }


def test_marks_go_with_an_unsaved_edit_of_the_contract_and_come_back(server, tmp_path):
    script, contract = tmp_path / "main.repl", tmp_path / "till.pact"
    opened(server, script, contract)
    server.type(contract, TILL.replace("* 2", "* 3"))
    assert marks(server, script) == {}
    server.rest()
    assert marks(server, script)[3] == "✗ got 6"
    assert failures(server, tmp_path) == [("main.repl", 3, "the test `doubles` fails: the values differ")]
    server.close(contract)
    server.rest(0.2)  # Less than the pause before the next run.
    assert failures(server, tmp_path) == []
    server.rest()
    assert marks(server, script)[3] == "✓ passed"


def test_a_script_that_is_not_open_runs_when_its_contract_is_edited(server, tmp_path):
    opened(server, tmp_path / "till.pact")
    server.type(tmp_path / "till.pact", TILL.replace("* 2", "* 3"))
    server.rest()
    wanted = [("main.repl", 3, "the test `doubles` fails: the values differ")]
    assert failures(server, tmp_path) == wanted
    opened(server, tmp_path / "main.repl")
    assert failures(server, tmp_path) == wanted
    server.close(tmp_path / "main.repl")
    server.rest()
    assert failures(server, tmp_path) == wanted
    (tmp_path / "main.repl").unlink()
    server.rest()
    assert failures(server, tmp_path) == []


def test_a_change_on_disk_and_a_file_that_was_missing_are_followed(server, tmp_path):
    script = tmp_path / "main.repl"
    (tmp_path / "till.pact").unlink()
    opened(server, script)
    assert 3 not in marks(server, script)
    for factor, mark in (("* 2", "✓ passed"), ("* 30", "✗ got 60")):
        (tmp_path / "till.pact").write_text(TILL.replace("* 2", factor))
        server.rest()
        assert marks(server, script)[3] == mark


def test_a_script_is_run_through_the_one_that_loads_it_for_as_long_as_that_does(server, tmp_path):
    part, main = tmp_path / "part.repl", tmp_path / "main.repl"
    part.write_text('(expect "two" 2 (try 0 (read-integer "n")))\n')
    opened(server, part, main)
    for text, mark in ((SCRIPT + '(load "part.repl")', "✓ passed"), (SCRIPT, "✗ got 0")):
        server.type(main, text)
        server.rest()
        assert marks(server, part)[1] == mark


@pytest.mark.parametrize(
    ("line", "messages"),
    [
        ("(till.refuse)", ["the script ends here: it stops with `not today`"]),
        ('(expect "no" true (till.refuse))', ["the test `no` fails: the code failed: it stops with `not today`"]),
        ('(map (lambda (n) (expect "each" n (till.fee))) [4 5 6])', ["the test `each` fails: the values differ"]),
        ('(expect "constant" 1 2)', ["this test always fails: it wants `1`, but gets `2`"]),
        ('(expect "hidden" 1 (till.fee)) ; abacist: ignore[expectation-fails]', []),
        ("(nonesuch)", []),
        ("(/ 1 0)", []),
    ],
)
def test_one_mistake_gives_one_diagnostic(server, tmp_path, line, messages):
    (tmp_path / "main.repl").write_text(SCRIPT + line)
    opened(server, tmp_path / "main.repl")
    assert failures(server, tmp_path) == [("main.repl", 6, message) for message in messages]


def test_a_stop_in_a_loaded_file_is_marked_at_the_load(server, tmp_path):
    (tmp_path / "till.pact").write_text(TILL + '(read-msg "absent")')
    opened(server, tmp_path / "main.repl")
    assert marks(server, tmp_path / "main.repl")[1].startswith("✗ ends in this load")
    assert [item[:2] for item in failures(server, tmp_path)] == [("till.pact", 4)]


def test_an_excluded_script_gets_no_diagnostic(server, tmp_path):
    (tmp_path / "abacist.toml").write_text('exclude = ["main.repl"]')
    opened(server, tmp_path / "till.pact")
    server.type(tmp_path / "till.pact", TILL.replace("* 2", "* 3"))
    server.rest()
    assert failures(server, tmp_path) == []


def test_with_the_setting_off_only_a_command_runs_tests(server, tmp_path):
    script = tmp_path / "main.repl"
    opened(server, script)
    server.tell("workspace/didChangeConfiguration", settings={"abacist": {"tests": {"runAutomatically": False}}})
    server.rest()
    assert marks(server, script) == {}
    assert command(server, "test", tmp_path / "till.pact")["text"] == "Ran 1 file: 1 passed, 0 failed, 1 skipped"
    assert marks(server, script)[3] == "✓ passed"
    server.type(script, "\n" + SCRIPT)
    server.rest()
    assert marks(server, script) == {}


def test_each_example_of_a_rule_is_marked(server, tmp_path):
    rule = tmp_path / "double.json"
    rule.write_text(
        '{"rule": {"*": [2, {"var": "n"}]}, "tests": [\n'
        '{"data": {"n": 1}, "expected": 2},\n{"data": {"n": 2}, "expected": 5}]}'
    )
    opened(server, rule)
    assert marks(server, rule) == {2: "✓ passed", 3: "✗ got 4"}
    assert [item[2] for item in server.shown(tmp_path)[rule.relative_to(tmp_path)]] == ["example-mismatch"]
    assert [item["uri"] for item in command(server, "listTests")["scripts"]] == [
        rule.as_uri(),
        (tmp_path / "main.repl").as_uri(),
    ]
    assert command(server, "test")["text"] == "Ran 2 files: 2 passed, 1 failed, 1 skipped"


def test_evaluating_waits_for_the_run_and_reuses_it(server, tmp_path, monkeypatch):
    language, runs = get_language("pact"), []
    usual = language.run_tests
    monkeypatch.setattr(language, "run_tests", lambda *arguments: runs.append(1) or usual(*arguments))
    script = tmp_path / "main.repl"
    script.write_text(SCRIPT + '(map (lambda (x) (+ x (read-msg "n"))) [1 2])')
    server.open(script)
    assert "= 4" in evaluated(server, script, "(till.fee)")
    assert "= 2" in evaluated(server, script, '(read-msg "n")')
    assert "its first values are `3` and `4`" in evaluated(server, script, '(+ x (read-msg "n"))')
    assert "It has no constant value." in evaluated(server, script, "(env-gas)")
    server.rest()
    assert len(runs) == 1


async def test_a_long_run_holds_up_nothing_and_can_be_cancelled_or_outdated(tmp_path):
    write(tmp_path, {"main.repl": ENDLESS})
    async with editing("visual-studio-code", [tmp_path]) as client:
        buffer = Buffer(client, ENDLESS, (tmp_path / "main.repl").as_uri(), "pact")
        params = types.ExecuteCommandParams("abacist.server.test", [{"textDocument": buffer.id}])
        first, second = (
            asyncio.create_task(client.protocol.send_request_async(types.WORKSPACE_EXECUTE_COMMAND, params, name))
            for name in ("first", "second")
        )
        for _ in range(20):
            assert await buffer.ask(types.TEXT_DOCUMENT_HOVER, "$0enumerate")
            await asyncio.sleep(0.02)
        assert not first.done()
        client.protocol.notify(types.CANCEL_REQUEST, types.CancelParams("first"))
        with pytest.raises(JsonRpcException, match="no longer wanted"):
            await asyncio.wait_for(first, 60)
        buffer.rewrite('(env-data {"n": 1}) (expect "other" 2 (read-msg "n"))')
        assert (await asyncio.wait_for(second, 60))["text"] == "Ran 1 file: 0 passed, 1 failed, 0 skipped"
        await buffer.shows("expectation-fails")


async def test_a_run_ends_although_requests_keep_coming(tmp_path):
    slow = '(env-data {"n": 1})\n(let ((n (enumerate 1 200))) (map (lambda (a) (fold (lambda (b c) b) a n)) n))\n'
    text = slow + '(expect "last" 2 (read-msg "n"))'
    write(tmp_path, {"main.repl": text})
    async with editing("bare", [tmp_path]) as client:
        buffer = Buffer(client, text, (tmp_path / "main.repl").as_uri(), "pact")

        async def asks_and_sees_it():
            await buffer.ask(types.TEXT_DOCUMENT_HOVER, "$0enumerate")
            return "expectation-fails" in pushed(client, tmp_path / "main.repl")

        await until(asks_and_sees_it)


def test_a_request_that_waits_is_answered_when_the_input_ends(tmp_path):
    write(tmp_path, {"till.pact": TILL, "main.repl": SCRIPT})
    replies, log, _ = exchange(
        {"id": 0, "method": "initialize", "params": {"capabilities": {}, "rootUri": tmp_path.as_uri()}},
        {
            "id": 1,
            "method": "workspace/executeCommand",
            "params": {"command": "abacist.server.test", "arguments": [{}]},
        },
    )
    assert (replies[1]["result"]["text"], log) == ("Ran 1 file: 1 passed, 0 failed, 1 skipped", "")
