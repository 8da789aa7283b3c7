"""`abacist format`, its flags, its setting, its comments and its hook keep working."""

import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support.command import abacist, environment, write

UGLY, NEAT = "#s {\na( );\n\n\n}", "#s {\n  a();\n\n}\n"


def test_files_are_rewritten_as_they_were_saved(tmp_path):
    wide = f"\ufeff{UGLY}".replace("\n", "\r\n")
    kept = {"broken.arl": "entry  f( {", "vendor/a.adama": UGLY, "a.jsonlogic": '{ "+":[1] }'}
    kept["off.pact"] = "; abacist: format off\n(f  1)\n; abacist: format on\n"
    settings = 'exclude = ["vendor/"]\nindent-width = 4\n[[override]]\npaths = ["b.*"]\nindent-width = 2'
    write(tmp_path, {"abacist.toml": settings, "a.adama": UGLY, "b.adama": wide.encode("utf-16-le"), **kept})
    (tmp_path / "a.adama").chmod(0o640)
    done = abacist("format", cwd=tmp_path)
    assert done.returncode == 2
    assert "cannot format `broken.arl`: line 1 has a syntax error" in done.stderr
    assert (tmp_path / "a.adama").read_text() == NEAT.replace("  ", "    ")
    assert (tmp_path / "a.adama").stat().st_mode & 0o777 == 0o640
    assert (tmp_path / "b.adama").read_bytes() == f"\ufeff{NEAT}".replace("\n", "\r\n").encode("utf-16-le")
    assert {name: (tmp_path / name).read_text() for name in kept} == kept


def test_check_and_diff_write_nothing(tmp_path):
    write(tmp_path, {"abacist.toml": "", "a.adama": UGLY, "b.adama": NEAT, "c.adama": UGLY})
    flags = ["--exclude", "c.*", "--no-respect-gitignore", "--config", "abacist.toml"]
    done = abacist("format", "--check", *flags, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "would format a.adama\n")
    assert abacist("format", "--check", "b.adama", cwd=tmp_path).returncode == 0
    done = abacist("format", "a.adama", "--diff", cwd=tmp_path, env=environment(CI=""))
    assert (done.returncode, (tmp_path / "a.adama").read_text()) == (1, UGLY)
    assert "-a( );\n+  a();\n" in done.stdout
    if shutil.which("patch"):
        subprocess.run(["patch", "-p0"], input=done.stdout, cwd=tmp_path, text=True, check=True)
        assert (tmp_path / "a.adama").read_text() == NEAT


@pytest.mark.parametrize(
    ("flags", "text", "status", "printed"),
    [
        ("- --language adama", UGLY, 0, NEAT),
        ("--stdin-filename a.adama", "int  a", 2, "int  a"),
        ("--stdin-filename a.adama --force-exclude --exclude a.*", UGLY, 0, UGLY),
    ],
)
def test_standard_input_always_comes_back(tmp_path, flags, text, status, printed):
    done = abacist("format", *flags.split(), cwd=tmp_path, input=text)
    assert (done.returncode, done.stdout) == (status, printed)


def test_the_hook():
    hooks = (Path(__file__).parents[2] / ".pre-commit-hooks.yaml").read_text("utf-8")
    assert "- id: abacist-format\n" in hooks
    assert "entry: abacist format --force-exclude\n" in hooks
