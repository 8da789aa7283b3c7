import json
import os
import pty
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.command import abacist

FAULTY = "archetype shop\nconstant rate : nat = 3\n/* é😀 */ constant fee : nat = rtae\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "shop.arl").write_text(FAULTY, "utf-8")
    return tmp_path


def test_full_underlines_the_fault(folder):
    done = abacist("check", cwd=folder)
    title, *rest = done.stdout.splitlines()
    assert (done.returncode, title.split(":")[0]) == (1, "error[unknown-name]")
    assert rest == [
        " --> shop.arl:3:31",
        "3 | /* é😀 */ constant fee : nat = rtae",
        "  |                                ^^^^",
        "help: did you mean `rate`?",
        "",
        "Checked 1 file: 1 error, 0 warnings",
    ]


def test_concise_is_a_line_each(folder):
    first, _ = abacist("check", "--format", "concise", cwd=folder).stdout.splitlines()
    assert first.startswith("shop.arl:3:31: error[unknown-name]: ")


def test_json_counts_code_points_from_one(folder):
    report = json.loads(abacist("check", "--format", "json", "shop.arl", cwd=folder).stdout)
    (found,) = report["diagnostics"]
    wanted = {"file": "shop.arl", "line": 3, "column": 31, "end_line": 3, "end_column": 35, "severity": "error"}
    assert report["files"] == 1
    assert wanted.items() <= found.items()


def test_a_terminal_gets_colour(folder):
    ours, theirs = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": ""}
    subprocess.run([sys.executable, "-m", "abacist", "check"], cwd=folder, stdout=theirs, env=environment, timeout=120)
    assert os.read(ours, 4096).startswith(b"\x1b[1;31merror")


def test_hints_are_printed_only_when_asked_for(tmp_path):
    (tmp_path / "a.arl").write_text("archetype a\nentry f(n : nat) {}")
    assert "unused-name" not in abacist("check", tmp_path).stdout
    assert "unused-name" in abacist("check", "--hints", tmp_path).stdout


def test_an_unreadable_file_does_not_stop_the_others(folder):
    done = abacist("check", "--format", "concise", "gone.arl", "shop.arl", cwd=folder)
    assert done.returncode == 2
    assert "no such file" in done.stdout
    assert "unknown-name" in done.stdout


def test_the_examples_are_clean():
    done = abacist("check", Path(__file__).parents[2] / "examples")
    assert (done.returncode, done.stdout.split(": ")[-1]) == (0, "0 errors, 0 warnings\n")


def test_check_does_not_import_the_server(folder):
    done = abacist("check", cwd=folder, env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"})
    assert "abacist.project" in done.stderr
    assert "pygls" not in done.stderr
