"""Each format has the structure that its reader requires, and no file can break out of it."""

import json
import re
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest

from abacist.cli.formats import FORMATS
from tests.support.command import abacist, environment, write

NAME = "src/é 100%,a:b.arl"
TWICE = (
    "archetype a\nentry f() {\n  const a = 1 div 0;\n  const b = missing;\n}\nentry g() {\n  const b = missing;\n}\n"
)
ODD = "::error::\x1b[2J<&]]>\n::warning::##[error]\x85\u202e"


@pytest.fixture
def output(tmp_path):
    write(tmp_path, {NAME: TWICE, "clean.arl": "archetype clean\n"})
    return lambda format, cwd=".", **variables: (
        abacist("check", "--format", format, cwd=tmp_path / cwd, env=environment(**variables)).stdout
    )


def test_github(output, tmp_path):
    warning, error, _, last = output("github").splitlines()
    place = "file=src/é 100%25%2Ca%3Ab.arl,line=4,endLine=4,col=13,endColumn=20"
    assert error.startswith(f"::error title=abacist (unknown-name),{place}::src/é 100%25,a:b.arl:4:13: ")
    assert warning.startswith("::warning title=abacist (constant-failure),")
    assert last == "Checked 2 files: 2 errors, 1 warning"
    assert place in output("github", cwd="src", GITHUB_WORKSPACE=str(tmp_path))


def test_gitlab(output, tmp_path):
    issues = json.loads(output("gitlab"))
    assert [(issue["check_name"], issue["severity"], issue["location"]) for issue in issues[:2]] == [
        ("constant-failure", "minor", {"path": NAME, "lines": {"begin": 3, "end": 3}}),
        ("unknown-name", "major", {"path": NAME, "lines": {"begin": 4, "end": 4}}),
    ]
    assert "`missing`" in issues[1]["description"]
    fingerprints = [issue["fingerprint"] for issue in issues]
    assert len(set(fingerprints)) == 3
    write(tmp_path, {NAME: f"// A new first line.\n{TWICE}"})
    assert [issue["fingerprint"] for issue in json.loads(output("gitlab"))] == fingerprints


def test_sarif(output):
    log = json.loads(output("sarif"))
    (run,) = log["runs"]
    rules = run["tool"]["driver"]["rules"]
    assert (log["version"], run["tool"]["driver"]["name"], run["columnKind"]) == (
        "2.1.0",
        "Abacist",
        "unicodeCodePoints",
    )
    assert [(rules[result["ruleIndex"]]["id"], result["ruleId"], result["level"]) for result in run["results"][:2]] == [
        ("constant-failure", "constant-failure", "warning"),
        ("unknown-name", "unknown-name", "error"),
    ]
    location = run["results"][1]["locations"][0]["physicalLocation"]
    assert re.fullmatch(r"[\w/.%]+", location["artifactLocation"]["uri"], re.ASCII)
    assert unquote(location["artifactLocation"]["uri"]) == NAME
    assert location["region"] == {"startLine": 4, "startColumn": 13, "endLine": 4, "endColumn": 20}


@pytest.mark.parametrize("cwd", [".", "checkout", "checkout/src", "checkout/src/module"])
def test_paths_start_at_the_top_of_the_repository(tmp_path, cwd):
    write(tmp_path / "checkout", {".git/HEAD": "", "src/module/.git": "gitdir: x", "src/module/a.arl": TWICE})
    options = {"cwd": tmp_path / cwd, "env": environment(GITHUB_WORKSPACE=str(tmp_path))}
    assert ",file=src/module/a.arl," in abacist("check", "--format", "github", **options).stdout
    assert '"uri": "src/module/a.arl"' in abacist("check", "--format", "sarif", **options).stdout


@pytest.mark.parametrize(("format", "pattern"), [("gitlab", "fingerprint"), ("sarif", "abacist/v1")])
def test_fingerprints_do_not_depend_on_the_working_folder(tmp_path, format, pattern):
    write(tmp_path, {".git/HEAD": "", "one/a.arl": TWICE, "two/a.arl": TWICE})
    one, two, both = (
        re.findall(f'"{pattern}": "(\\w+)"', abacist("check", "--format", format, cwd=tmp_path / cwd).stdout)
        for cwd in ("one", "two", ".")
    )
    assert one + two == both
    assert len(set(both)) == 6


@pytest.mark.parametrize(
    "variables",
    [{"PYTHONIOENCODING": "cp1252"}, {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}],
)
def test_github_is_utf_8_on_any_code_page(output, variables):
    assert "file=src/é 100" in output("github", **variables)


def test_a_sarif_run_is_unsuccessful_only_if_settings_stopped_it(output, tmp_path):
    write(tmp_path, {"binary.arl": b"\0\1\2\0\0"})
    (run,) = json.loads(output("sarif"))["runs"]
    assert (run["invocations"], run["results"][0]["ruleId"]) == ([{"executionSuccessful": True}], "unreadable-file")
    write(tmp_path, {"abacist.toml": "nonesuch = 1"})
    assert json.loads(output("sarif"))["runs"][0]["invocations"] == [{"executionSuccessful": False}]


def test_the_code_scanning_recipe_also_runs_after_errors():
    page = (Path(__file__).parents[2] / "docs/ci.md").read_text("utf-8")
    steps = [step for step in re.findall(r"      - .*\n(?:        .*\n)*", page) if "sarif" in step]
    assert [step.split("\n")[0].strip() for step in steps] == ["- if: ${{ !cancelled() }}"] * 2
    assert "`actions: read`" in page


def test_the_hook_is_given_every_file_and_checks_utf_16(tmp_path):
    hook = (Path(__file__).parents[2] / ".pre-commit-hooks.yaml").read_text("utf-8")
    assert re.findall(r"^  types.*", hook, re.MULTILINE) == ["  types: [file]"] * hook.count("- id:")
    files = {"a.arl": TWICE.encode("utf-16"), "logo.png": b"\x89PNG\0\0"}
    done = abacist(*re.search("entry: abacist (.*)", hook)[1].split(), *files, cwd=write(tmp_path, files))
    assert (done.returncode, "unknown-name" in done.stdout, "logo" in done.stdout) == (1, True, False)


def test_sarif_doubles_the_braces_that_would_be_placeholders(tmp_path):
    write(tmp_path, {"a.arl": "archetype a\nentry f() {\n"})
    (result,) = json.loads(abacist("check", "--format", "sarif", cwd=tmp_path).stdout)["runs"][0]["results"]
    assert re.search(r"`(\{\{|\}\})`", result["message"]["text"])


def test_junit(output):
    root = ElementTree.fromstring(output("junit"))
    assert (root.tag, root.attrib) == ("testsuites", {"name": "abacist", "tests": "4", "failures": "3", "errors": "0"})
    assert [(suite.get("name"), suite.get("tests"), suite.get("failures")) for suite in root] == [
        ("clean.arl", "1", "0"),
        (NAME, "3", "3"),
    ]
    assert root[1][1].get("name") == "unknown-name at 4:13"
    assert "`missing`" in root[1][1].find("failure").get("message")


@pytest.mark.parametrize("format", FORMATS)
def test_names_and_text_stay_text(tmp_path, format):
    quoted = ODD.replace("\n", " ")
    write(tmp_path, {f"{ODD}\udcff.arl": f'archetype a\nconstant c : nat = fail("{quoted}") + "{quoted}" "{quoted}"'})
    done = abacist("check", "--format", format, cwd=tmp_path)
    lines = done.stdout.split("\n")
    assert done.returncode == 1
    assert all(line.isprintable() and "##[" not in line for line in lines)
    commands = [line for line in lines if line.lstrip().startswith("::")]
    assert all(line.startswith("::error title=abacist (") and format == "github" for line in commands)
    if format == "junit":
        assert "<&]]>" in ElementTree.fromstring(done.stdout)[0].get("name")
    elif format == "json":
        assert json.loads(done.stdout)["diagnostics"][0]["file"] == f"{ODD}\udcff.arl"
    elif format in ("gitlab", "sarif"):
        assert json.loads(done.stdout)
