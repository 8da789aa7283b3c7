import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.command import COMMAND, abacist, environment, found, on_terminal, report, write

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


def test_a_terminal_gets_colour_unless_told_not_to(folder):
    assert on_terminal(folder).startswith("\x1b[1;31merror")
    assert "\x1b" not in on_terminal(folder, NO_COLOR="1")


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


def test_a_small_check_imports_only_what_it_needs(folder):
    abacist("check", "shop.arl", cwd=folder)  # The first run ever needs lark, to build its tables.
    done = abacist("check", "shop.arl", cwd=folder, env=environment(PYTHONPROFILEIMPORTTIME="1"))
    modules = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert {name.split(".")[2] for name in modules if name.startswith("abacist.languages.")} == {"archetype"}
    assert not modules & {"pygls", "lark", "pathspec", "tomllib", "multiprocessing", "abacist.ide"}


def test_the_module_is_the_same_command(folder):
    done = subprocess.run([sys.executable, "-m", "abacist", "check"], cwd=folder, capture_output=True, encoding="utf-8")
    assert done.stdout == abacist("check", cwd=folder).stdout


def test_finding_no_files_is_said_aloud(tmp_path):
    done = abacist("check", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "abacist: found no files to check\n")


def test_a_named_file_with_no_rule_in_sight_is_said_aloud(tmp_path):
    write(tmp_path, {"rule.json": '{"and": [{"grater": [2, 1]}, true]}'})
    done = abacist("check", "rule.json", cwd=tmp_path)
    assert (done.returncode, "give `--language jsonlogic`" in done.stderr) == (0, True)
    assert found(tmp_path, "rule.json", "--language", "jsonlogic") == ["rule.json:1 unknown-operator"]


def test_standard_input(tmp_path):
    assert found(tmp_path, "-", "--language", "archetype", input=FAULTY) == ["<stdin>:3 unknown-name"]
    write(tmp_path, {"old/abacist.toml": 'severity.unknown-name = "warning"'})
    (piped,) = report(tmp_path, "-", "--stdin-filename", "old/new.arl", input=FAULTY)["diagnostics"]
    assert (piped["file"], piped["severity"]) == ("old/new.arl", "warning")


def test_files_come_once_and_in_order_however_they_are_named(tmp_path):
    write(tmp_path, {"b.ARL": FAULTY, "a/z.arl": FAULTY, "a.arl": FAULTY})
    names = [item.split(":")[0] for item in found(tmp_path, "b.ARL", "--hints", ".", tmp_path / "a", "./a.arl")]
    assert names == ["a/z.arl", "a.arl", "b.ARL"]


def test_a_named_file_is_checked_even_if_excluded_unless_forced(tmp_path):
    write(tmp_path, {"abacist.toml": 'exclude = ["old/"]', "old/a.arl": FAULTY, "b.arl": FAULTY, "notes.txt": "x"})
    assert found(tmp_path) == ["b.arl:3 unknown-name"]
    assert found(tmp_path, "--exclude", "b.*") == []
    assert found(tmp_path, "old/a.arl") == ["old/a.arl:3 unknown-name"]
    assert found(tmp_path, "--force-exclude", "old/a.arl", "notes.txt", "b.arl") == ["b.arl:3 unknown-name"]


def test_a_closed_pipe_is_no_error_of_its_own(folder):
    with subprocess.Popen([*COMMAND, "check"], cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 1)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["-"], "needs `--language`"),
        (["--fix", "-"], "not standard input"),
        (["--update-baseline"], "needs `--baseline FILE`"),
        (["--ignore", "unknown-nmae"], "did you mean `unknown-name`?"),
        (["--ignore", "internal-error"], "always an error"),
        (["--dialect", "old"], "no dialect `old`"),
        (["--exclude", "a\\"], "not a valid pattern"),
        (["--formt", "json"], "--formt"),
    ],
)
def test_bad_usage_is_named(folder, arguments, words):
    done = abacist("check", *arguments, cwd=folder, input="")
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr


def test_json_without_rules_is_passed_over_in_a_folder(tmp_path):
    others = {"package.json": '{"name": "a"}', "empty.json": "", "broken.json": '{"a": ', "image.json": b"\0\1\2\0\0"}
    others["words.json"] = '{"keywords": ["var", "if"], "type": "var"}'.encode("utf-8-sig")
    write(tmp_path, {**others, "dump.json": b" " * (17 << 20), "rule.json": '{"+": [{"var": "a"}, 1]}'})
    (tmp_path / "gone.json").symlink_to("nowhere")
    clean = {"files": 1, "diagnostics": [], "status": 0}
    assert report(tmp_path) == clean
    assert report(tmp_path, "--language", "jsonlogic") == clean
    assert report(tmp_path, "--force-exclude", *others, "rule.json") == clean
    assert found(tmp_path, "broken.json") == ["broken.json:1 syntax-error"]


def test_what_may_not_be_read_gets_one_line(folder):
    write(folder, {"shut/a.arl": FAULTY, "shut.arl": FAULTY})
    # Permissions do not stop root, so the system's refusal is simulated.
    script = """
import sys
from abacist.cli.main import main
def refuse(event, arguments):
    if event in ("open", "os.scandir") and str(arguments[0]).endswith(("/shut", "/shut.arl")):
        raise PermissionError(13, "Permission denied")
sys.addaudithook(refuse)
sys.exit(main(["check", "--format", "concise"]))
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=folder, capture_output=True, encoding="utf-8")
    assert done.returncode == 2
    assert done.stdout.splitlines()[1:] == [
        "shut:1:1: error[unreadable-file]: cannot read this folder: permission denied",
        "shut.arl:1:1: error[unreadable-file]: cannot read this file: permission denied",
        "Checked 2 files: 3 errors, 0 warnings",
    ]


def test_a_flagd_file_is_checked_even_if_it_has_no_rule(tmp_path):
    flags = '"flags": {"a": {"state": "ENABLED", "variants": {"on": true}, "defaultVariant": "on"}}'
    schema = '"$schema": "https://flagd.dev/schema/v0/flags.json"'
    files = {
        "comma.json": f"{{{schema}, {flags},}}",
        "empty.json": f'{{{schema}, "flags": {{}},}}',
        "inner.json": f"{{{flags}}}".replace("true}", "true,}"),
        "right.json": f"{{{schema}, {flags}}}",
        "variant.json": f"{{{flags}}}".replace('"on"}', '"off"}'),
        "other.json": '{"homepage": "https://flagd.dev", "variants": ["a"],}',
    }
    errors = [f"{name}.json:1 syntax-error" for name in ("comma", "empty", "inner")]
    assert found(write(tmp_path, files)) == [*errors, "variant.json:1 unknown-variant"]
    assert report(tmp_path)["files"] == 5
