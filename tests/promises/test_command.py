"""Commands, flags, JSON keys and diagnostic codes keep working."""

import json
import shlex
import subprocess
import threading

import pytest

from abacist.languages import get_language
from abacist.project.codes import code_names
from tests.support.command import COMMAND, abacist, environment, report, write
from tests.support.promises import EVERY_CODE, INTERFACE


@pytest.mark.parametrize("run", INTERFACE["runs"], ids=lambda run: run["line"])
def test_a_command_line(tmp_path, run):
    done = abacist(*shlex.split(run["line"]), cwd=write(tmp_path, INTERFACE["files"]), input=run.get("input", ""))
    assert done.returncode == run["status"], done.stdout + done.stderr
    assert run["prints"] in done.stdout


def test_watch_reports_again_after_a_change(tmp_path):
    write(tmp_path, {"a.arl": "archetype a"})
    command = [*COMMAND, "check", "--watch"]
    with subprocess.Popen(command, cwd=tmp_path, env=environment(), stdout=subprocess.PIPE, text=True) as process:
        (timer := threading.Timer(60, process.kill)).start()
        try:
            assert any("0 errors" in line for line in process.stdout)
            write(tmp_path, {"a.arl": "archetype a\nconstant a : nat = missing"})
            assert any("[unknown-name]" in line for line in process.stdout)
        finally:
            timer.cancel()
            process.kill()


def test_dialects():
    for name, dialects in INTERFACE["dialects"].items():
        assert set(dialects) <= set(get_language(name).dialects)
    pairs = [*INTERFACE["dialects"].items(), *INTERFACE["expression-dialects"].items()]
    requests = [{"language": name, "dialect": item, "expression": "1"} for name, items in pairs for item in items]
    assert [answer.get("error") for answer in answers(requests)] == [None] * len(requests)


def test_the_keys_of_check(tmp_path):
    keys = INTERFACE["check-json"]
    result = report(write(tmp_path, {"a.arl": "archetype a\nvariable n : nat = 1\nvariable n : nat = 2"}))
    diagnostic = next(item for item in result["diagnostics"] if item["code"] == "duplicate-name")
    related = diagnostic["related"][0]
    assert set(keys["top"]) <= set(result)
    assert set(keys["diagnostic"]) <= set(diagnostic)
    assert set(keys["related"]) <= set(related)
    assert [diagnostic[key] for key in keys["diagnostic"][:6]] == ["a.arl", 3, 10, 3, 11, "error"]
    assert [related[key] for key in keys["related"][:5]] == ["a.arl", 2, 10, 2, 11]
    assert result["files"] == 1
    assert isinstance(diagnostic["help"], list)


def test_the_keys_of_a_batch():
    cases = INTERFACE["batch"]
    for case, answer in zip(cases, answers(case["request"] for case in cases), strict=True):
        assert {key: answer.get(key) for key in case["holds"]} == case["holds"]
        assert set(case.get("keys", [])) <= set(answer)


def test_no_code_has_gone():
    """tests/test_code_examples.py shows that each code is still reported."""
    assert set(EVERY_CODE) - set(code_names()) == set()


def answers(requests):
    done = abacist("eval", "--batch", input="".join(f"{json.dumps(request)}\n" for request in requests))
    return [json.loads(line) for line in done.stdout.splitlines()]
