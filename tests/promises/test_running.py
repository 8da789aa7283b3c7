"""`abacist test` and `eval --file` keep their flags, exit statuses and JSON keys."""

import json
from xml.etree import ElementTree

import pytest

from tests.support.command import abacist, write

FILES = {
    "abacist.toml": "",
    "fees.pact": """(module fees OPEN (defcap OPEN () true)
  (defun share (total parts)
    (if (> total 0)
      (/ total parts)
      0)))""",
    "setup.repl": '(load "fees.pact")',
    "passes.repl": '(load "setup.repl")\n(expect "halves" 2 (fees.share 4 2))\n(expect "gas" 1 (env-gas))',
    "fails.repl": '(load "setup.repl")\n(expect "::halves\\n<&" 3 (fees.share 4 2))\n(fees.share 4 0)',
}


def test_the_keys_of_test(tmp_path):
    done = abacist("test", "--format", "json", cwd=write(tmp_path, FILES))
    fails, passes = json.loads(done.stdout)["scripts"]
    assert (done.returncode, fails["file"], fails["end"], passes["end"]) == (1, "fails.repl", "stopped", "finished")
    test = {"file": "fails.repl", "line": 2, "column": 1, "outcome": "failed", "wanted": "3", "got": "2"}
    assert test.items() <= fails["tests"][0].items()
    assert {"file": "fees.pact", "line": 4, "message": fails["message"]}.items() <= fails["stop"].items()
    assert fails["stop"]["stack"] == [{"function": "fees.share", "file": "fails.repl", "line": 3, "column": 1}]
    assert [(test["name"], test["outcome"]) for test in passes["tests"]] == [("halves", "passed"), ("gas", "skipped")]
    assert passes["tests"][1]["message"]


@pytest.mark.parametrize(
    ("line", "status", "prints"),
    [
        ("test passes.repl", 0, "1 passed, 0 failed, 1 skipped"),
        ("test --format full", 1, "in fees.share, called at fails.repl:3:1"),
        ("test --format concise", 1, "fails.repl:2:1: failed: ::halves\\n<&: the values differ; wanted: 3; got: 2"),
        ("test --format github", 1, "::error title=abacist test (stopped),file=fees.pact,line=4"),
        ("test --exclude fails.repl --config abacist.toml --language pact", 0, "Ran 1 file"),
        ("test passes.repl --dialect pact4", 0, "1 file could not be run to the end"),
        ("test missing.repl", 2, "cannot read this file"),
        ("test fees.pact", 0, "is not a file of tests"),
        ("test passes.repl --coverage missing/lcov.info", 2, "cannot write"),
        ("eval --file fees.pact (share,9,2)", 0, "4 : integer"),
        ("eval --file fees.pact (share,9,0)", 1, "fees.pact:4:7"),
        ("eval --file fees.pact (shar,9,2)", 1, "<expression>:1:2"),
        ("eval --file missing.pact 1", 2, "cannot read"),
    ],
)
def test_a_command_line(tmp_path, line, status, prints):
    done = abacist(*(word.replace(",", " ") for word in line.split()), cwd=write(tmp_path, FILES))
    assert done.returncode == status, done.stdout + done.stderr
    assert prints in done.stdout + done.stderr


def test_junit_and_coverage(tmp_path):
    done = abacist("test", "--format", "junit", "--coverage", "lcov.info", cwd=write(tmp_path, FILES))
    counts = ElementTree.fromstring(done.stdout).attrib
    assert [counts[key] for key in ("tests", "failures", "errors", "skipped")] == ["4", "1", "1", "1"]
    lines = (tmp_path / "lcov.info").read_text().split()
    assert lines == ["TN:", "SF:fees.pact", "DA:1,0", "DA:3,3", "DA:4,3", "DA:5,0", "LF:4", "LH:2", "end_of_record"]


def test_a_request_names_a_file(tmp_path):
    request = json.dumps({"file": "setup.repl", "expression": "(fees.share 9 2)"})
    assert json.loads(abacist("eval", "--batch", cwd=write(tmp_path, FILES), input=request).stdout)["value"] == 4
