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
