"""Settings, flags and comments, as the command applies them."""

import pytest

from tests.support.command import abacist, found, report, write

FAILING = "archetype a\nconstant a : nat = 1 div 0\n"


def judged(folder, *arguments):
    result = report(folder, *arguments)
    return [item["severity"] for item in result["diagnostics"]], result["status"]


@pytest.mark.parametrize(
    ("settings", "flags", "severities", "status"),
    [
        ("", "", ["warning"], 0),
        ("", "--error-on-warning", ["warning"], 1),
        ("error-on-warning = true", "", ["warning"], 1),
        ("error-on-warning = true", "--no-error-on-warning", ["warning"], 0),
        ('severity.constant-failure = "error"', "", ["error"], 1),
        ('severity.constant-failure = "hint"', "", [], 0),
        ('severity.constant-failure = "off"', "--ignore constant-failure --error constant-failure", ["error"], 1),
        ('severity.constant-failure = "off"', "--config other.toml", ["warning"], 0),
    ],
)
def test_flags_win_over_the_file(tmp_path, settings, flags, severities, status):
    write(tmp_path, {"abacist.toml": settings, "other.toml": "", "src/a.arl": FAILING})
    assert judged(tmp_path, *flags.split()) == (severities, status)


def test_faulty_settings_stop_the_run_and_show_their_place(tmp_path):
    write(tmp_path, {"src/abacist.toml": "# Ours.\nexlude = []", "src/a.arl": FAILING})
    done = abacist("check", "--format", "concise", cwd=tmp_path)
    fault = "abacist.toml:2:1: error[invalid-setting]: unknown setting `exlude`; did you mean `exclude`?"
    assert (done.returncode, done.stdout) == (2, f"src/{fault}\nChecked 0 files: 1 error, 0 warnings\n")
    assert found(tmp_path, "--config", "gone.toml") == ["gone.toml:1 invalid-setting"]


def test_an_unused_comment_is_reported_on_request(tmp_path):
    write(tmp_path, {"a.arl": f"{FAILING.strip()} // abacist: ignore[constant-failure, read-only]"})
    assert found(tmp_path) == []
    assert found(tmp_path, "--warn", "unused-suppression") == ["a.arl:2 unused-suppression"]


def test_a_dialect_goes_by_path_and_the_flag_by_language(tmp_path):
    old = "(module m G (defcap G () (enforce-keyset 'k)) (deftable t))"  # Only Pact 4 takes a table without a schema.
    settings = '[[override]]\npaths = ["old/"]\npact.dialect = "pact4"'
    write(tmp_path, {"abacist.toml": settings, "new/m.pact": old, "old/m.pact": old, "a.arl": "archetype a"})
    assert found(tmp_path) == ["new/m.pact:1 syntax-error"]
    assert found(tmp_path, "--dialect", "pact4") == []
    assert len(found(tmp_path, "--dialect", "pact5")) == 2
    assert found(tmp_path, "--dialect", "community") == ["new/m.pact:1 syntax-error"]


def test_eval_takes_the_dialect_of_the_working_folder(tmp_path):
    write(tmp_path, {"abacist.toml": 'jsonlogic.dialect = "json-logic-js"'})
    command = ("eval", "--language", "jsonlogic", '{"??": [null, 2]}')
    assert abacist(*command, cwd=tmp_path).returncode == 1
    assert abacist(*command, "--dialect", "community", cwd=tmp_path).stdout.startswith("2 : ")
