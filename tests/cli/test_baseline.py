import json
import os
from pathlib import Path

import pytest

from abacist.cli.baseline import Baseline
from tests.support.command import abacist, found, write

OLD = "archetype old\nentry f() {\n  const b = missing;\n}\n"
# Users have committed files like this one. It never changes; a new version gets a sample of its own.
FROZEN = (Path(__file__).parents[1] / "promises" / "frozen" / "baseline-1.json").read_text()
BASELINE = ("--baseline", "baseline.json")


@pytest.fixture
def folder(tmp_path):
    return write(tmp_path, {"src/old.arl": OLD, "baseline.json": FROZEN})


def test_updating_writes_the_findings_and_passes(tmp_path):
    write(tmp_path, {"src/old.arl": OLD})
    done = abacist("check", *BASELINE, "--update-baseline", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (0, "Checked 1 file: 0 errors, 0 warnings (1 in the baseline)\n")
    assert (tmp_path / "baseline.json").read_text() == FROZEN
    assert sorted(path.name for path in tmp_path.iterdir()) == ["baseline.json", "src"]


def test_it_survives_moved_lines_and_another_working_folder(folder):
    write(folder, {"src/old.arl": f"// Moved.\n\n{OLD}".replace("  ", "\t").replace("\n", "\r\n")})
    assert found(folder / "src", "--baseline", "../baseline.json") == []


def test_new_findings_fail_even_if_they_look_like_old_ones(folder):
    write(folder, {"src/old.arl": f"{OLD}entry g() {{\n  const b = missing;\n}}", "src/new.arl": OLD})
    assert found(folder, *BASELINE) == ["src/new.arl:3 unknown-name", "src/old.arl:6 unknown-name"]


def test_an_update_drops_only_what_is_mended_or_deleted(folder):
    def updated(*paths):
        abacist("check", *BASELINE, "--update-baseline", *paths, cwd=folder)
        return [name for name in ("old", "new") if f"{name}.arl" in (folder / "baseline.json").read_text()]

    write(folder, {"new.arl": OLD})
    assert updated("new.arl") == ["old", "new"]
    write(folder, {"new.arl": "archetype new", "src/old.arl": b"\0\1\2\0\0"})
    assert updated() == ["old"]
    (folder / "src/old.arl").unlink()
    assert updated() == []


def test_an_update_keeps_the_entries_of_a_folder_that_may_not_be_read(folder, monkeypatch):
    def refuse(path, **options):
        if b"/src/" in os.fsencode(path):
            raise PermissionError(13, "Permission denied")
        return stat(path, **options)

    stat = os.stat
    monkeypatch.setattr(os, "stat", refuse)  # Permissions do not stop root.
    Baseline(folder / "baseline.json", may_be_new=False).update([])
    assert (folder / "baseline.json").read_text() == FROZEN


def test_an_update_keeps_the_entries_of_files_that_were_passed_over_unread(folder):
    write(folder, {"rule.json": '{"if": [{"var": "a"}, {"multiplie": [1, 2]}, 0]}'})
    abacist("check", *BASELINE, "--update-baseline", cwd=folder)
    write(folder, {"rule.json": b"\0\1\2\0\0"})
    os.truncate(folder / "src/old.arl", 17 << 20)
    abacist("check", *BASELINE, "--update-baseline", cwd=folder)
    codes = [entry["code"] for entry in json.loads((folder / "baseline.json").read_text())["findings"]]
    assert codes == ["unknown-operator", "limit-exceeded", "unknown-name"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("<<<<<<< HEAD", "is not JSON"),
        ('{"name": "shop"}', "is not a baseline"),
        ('{"version": 2}', "needs a newer Abacist"),
        ('{"version": 1, "findings": [{}]}', "in finding 1"),
    ],
)
def test_a_file_that_is_not_understood_is_not_overwritten(folder, text, words):
    write(folder, {"baseline.json": text})
    done = abacist("check", *BASELINE, "--update-baseline", cwd=folder)
    assert (done.returncode, (folder / "baseline.json").read_text()) == (2, text)
    assert words in done.stderr


def test_a_missing_baseline_says_how_to_make_it(tmp_path):
    assert "make it with `--update-baseline`" in abacist("check", *BASELINE, cwd=tmp_path).stderr
