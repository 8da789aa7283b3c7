import os
import signal
import subprocess
import sys

import pytest

from abacist.cli.fixing import NotFixed, save
from abacist.text.decoding import decode
from tests.support.command import abacist, environment, found, write

PASTED = "archetype a\n// café\nconstant\u00a0\u00a0name : string = “Ada”\nconstant n : nat = nmae\n"
MENDED = 'archetype a\n// café\nconstant  name : string = "Ada"\nconstant n : nat = nmae\n'


@pytest.mark.parametrize(
    ("encoding", "line_end"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")]
)
def test_only_safe_fixes_are_applied_and_the_file_keeps_its_form(tmp_path, encoding, line_end):
    write(tmp_path, {"a.arl": PASTED.replace("\n", line_end).encode(encoding)})
    assert found(tmp_path, "--fix", "--ignore", "file-encoding") == ["a.arl:4 unknown-name"]
    assert (tmp_path / "a.arl").read_bytes() == MENDED.replace("\n", line_end).encode(encoding)


def test_the_last_line_offers_and_counts_fixes(tmp_path):
    write(tmp_path, {"a.arl": PASTED})
    assert abacist("check", cwd=tmp_path).stdout.endswith(" (3 fixable with --fix)\n")
    assert (tmp_path / "a.arl").read_text("utf-8") == PASTED
    assert abacist("check", "--fix", cwd=tmp_path).stdout.endswith(": 1 error, 0 warnings (3 fixed)\n")


def test_links_and_permissions_stay(tmp_path):
    real = write(tmp_path, {"real.txt": PASTED}) / "real.txt"
    real.chmod(0o640)
    (tmp_path / "a.arl").symlink_to(real)
    abacist("check", "--fix", cwd=tmp_path)
    assert (tmp_path / "a.arl").is_symlink()
    assert (real.read_text("utf-8"), real.stat().st_mode & 0o777) == (MENDED, 0o640)


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_both_names_of_a_hard_link_are_fixed(tmp_path, jobs):
    padding = "// Enough text for two processes.\n" * 1500
    os.link(write(tmp_path, {"a.arl": PASTED + padding}) / "a.arl", tmp_path / "b.arl")
    done = abacist("check", "--fix", cwd=tmp_path, env=environment(ABACIST_JOBS=jobs))
    assert (done.returncode, done.stderr) == (1, "")
    assert (tmp_path / "a.arl").samefile(tmp_path / "b.arl")
    assert (tmp_path / "b.arl").read_text("utf-8") == MENDED + padding


@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, -15), (signal.SIGHUP, -1)])
def test_a_signal_during_a_write_leaves_the_whole_file_and_no_draft(tmp_path, number, status):
    script = f"""
import os, signal, sys, time
from abacist.cli.main import main
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
def slow_disk(descriptor):
    os.kill(os.getpid(), {int(number)})
    time.sleep(0.5)
os.fsync = slow_disk
sys.exit(main(["check", "--fix"]))
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=write(tmp_path, {"a.arl": PASTED}), capture_output=True)
    assert (done.returncode, done.stderr, os.listdir(tmp_path)) == (status, b"", ["a.arl"])
    assert (tmp_path / "a.arl").read_text("utf-8") == MENDED


def test_a_file_that_changed_meanwhile_is_left_alone(tmp_path):
    path = write(tmp_path, {"a.arl": "newer"}) / "a.arl"
    with pytest.raises(NotFixed, match="changed"):
        save(path, decode(b"older"), "fixed")
    assert path.read_text() == "newer"


def test_a_program_that_runs_the_command_twice_still_ends(tmp_path):
    script = "from abacist.cli.main import main\nmain(['check', '--fix'])\nmain(['check', '--fix'])"
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, timeout=60).returncode == 0
