"""`abacist prove` keeps its flags, exit statuses, codes and JSON keys."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.command import abacist, environment, write

FEES = """(module fees OPEN (defcap OPEN () true)
  (defun half:integer (total:integer)
    @model [(property (> total 0)) (property (<= result total))]
    (enforce (>= total 0) "negative")
    (if (> total 0) (/ total 2) 0)))"""
HASHED = '(module m G (defcap G () true) (defun f:string (s:string) @model [(property (!= result ""))] (hash s)))'


@pytest.fixture
def prove(tmp_path):
    folder = write(tmp_path / "project", {"abacist.toml": "", "fees.pact": FEES, "hashed.pact": HASHED})
    settings = environment(XDG_CACHE_HOME=str(tmp_path / "cache"))
    return lambda *arguments: abacist("prove", *arguments, cwd=folder, env=settings)


def test_the_keys_of_prove(prove):
    done = prove("--format", "json", "--dialect", "pact5", "--no-cache")
    refuted, proved, unknown = json.loads(done.stdout)["claims"]
    place = {"file": "fees.pact", "line": 3, "column": 13, "end_line": 3, "end_column": 35}
    assert done.returncode == 1
    assert (place | {"function": "half", "claim": "(property (> total 0))"}).items() <= refuted.items()
    assert [claim["verdict"] for claim in (refuted, proved, unknown)] == ["refuted", "proved", "unknown"]
    example = refuted["counterexample"]
    scene = {"function": "half", "arguments": {"total": "0"}, "rows": [], "signers": [], "data": {}}
    assert (scene | {"outcome": "it gives 0"}).items() <= example.items()
    assert {"file": "fees.pact", "line": 5, "message": "this is false"}.items() <= example["path"][0].items()
    assert "(fees.half 0)" in example["script"]
    assert proved["assumptions"] == []
    assert "`hash`" in unknown["reason"]
    assert unknown["obstacle"]["column"] == HASHED.index("(hash") + 1


def test_an_unknown_verdict_fails_only_when_asked(prove):
    assert prove("hashed.pact").returncode == 0
    assert prove("hashed.pact", "--error-on-unknown").returncode == 1
    assert prove("missing.pact").returncode == 2


@pytest.mark.parametrize("format", ["full", "github", "gitlab", "sarif", "junit"])
def test_the_formats_of_check_have_two_codes(prove, format):
    assert set(re.findall(r"\w+-claim\b", prove("--format", format).stdout)) == {"refuted-claim", "unknown-claim"}


def test_verdicts_are_kept_until_what_they_rest_on_changes(prove, tmp_path):
    first = prove("fees.pact").stdout
    (entry,) = (tmp_path / "cache").rglob("verdicts/*")
    stamp = entry.stat().st_mtime_ns
    assert (prove("fees.pact").stdout, entry.stat().st_mtime_ns) == (first, stamp)
    entry.write_text("[[damaged")
    assert prove("fees.pact").stdout == first
    write(tmp_path / "project", {"fees.pact": FEES.replace(">=", ">")})
    assert prove("fees.pact", "--format", "concise").stdout.endswith("2 proved, 0 refuted, 0 unknown\n")


def test_without_the_solver_prove_says_how_to_get_it(tmp_path):
    code = "import sys; sys.modules['z3'] = None; from abacist.cli.main import main; sys.exit(main(['prove']))"
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, "abacist[prove]" in done.stderr) == (2, True)


def test_the_token_of_the_manual_goes_from_refuted_to_proved(tmp_path):
    page = (Path(__file__).parents[2] / "docs/proving.md").read_text("utf-8")
    token, mend = re.findall(r"```pact\n(.*?)```", page, re.DOTALL)[:2]
    shown = re.findall(r"```console\n\$ .*?\n(.*?)```", page, re.DOTALL)[:2]
    mended = token.replace("    (with-read", f"{mend}    (with-read", 1)
    for text, output in zip((token, mended), shown, strict=True):
        folder = write(tmp_path, {"abacist.toml": "", "token.pact": text})
        assert abacist("prove", "--no-cache", "token.pact", cwd=folder).stdout == output
