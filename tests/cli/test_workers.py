"""Large runs, and bugs of ours."""

import json
import subprocess
import sys

import pytest

from tests.support.command import abacist, environment, on_terminal, write

PADDING = f"// {'long enough to be worth a worker ' * 150}\n"
# Runs the command with a fault planted in the reading of one file.
FAULTY_COMMAND = """
import os, sys
from abacist.cli import checker, main
def read(path, read=checker.read_file):
    if path.name == "07.arl":
        {fault}
    return read(path)
checker.read_file = read
sys.exit(main.main())
"""


@pytest.fixture
def folder(tmp_path):
    texts = (f"archetype a\n{PADDING}constant c : nat = missing{number}\n" for number in range(24))
    return write(tmp_path, {f"{number:02}.arl": text for number, text in enumerate(texts)})


def test_workers_give_the_same_report(folder):
    alone, shared = (
        abacist("check", cwd=folder, env=environment(ABACIST_JOBS=jobs, PYTHONPROFILEIMPORTTIME="1")) for jobs in "13"
    )
    assert ("multiprocessing" in alone.stderr, "multiprocessing" in shared.stderr) == (False, True)
    assert alone.stdout == shared.stdout
    assert shared.stdout.endswith("Checked 24 files: 24 errors, 0 warnings\n")


def test_only_a_terminal_gets_a_progress_bar(folder):
    assert "] 1/24 files" in on_terminal(folder)
    assert abacist("check", cwd=folder).stderr == ""


@pytest.mark.skipif(sys.platform != "linux", reason="only a forked worker inherits the planted fault")
@pytest.mark.parametrize(("fault", "jobs"), [("1 / 0", "1"), ("1 / 0", "2"), ("os._exit(9)", "2")])
def test_an_internal_error_is_confined_to_its_file(folder, fault, jobs):
    command = [sys.executable, "-c", FAULTY_COMMAND.format(fault=fault), "check", "--format", "json"]
    done = subprocess.run(command, cwd=folder, capture_output=True, env=environment(ABACIST_JOBS=jobs), timeout=120)
    diagnostics = json.loads(done.stdout)["diagnostics"]
    assert [item["code"] for item in diagnostics] == ["unknown-name"] * 7 + ["internal-error"] + ["unknown-name"] * 16
    assert "a bug in Abacist, not in your code" in diagnostics[7]["message"]
    assert done.returncode == 2
