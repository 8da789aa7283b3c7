"""`eval --file` in each language and `--var` with a value keep working."""

import json

import pytest

from tests.support.command import abacist, write

FILES = {
    "abacist.toml": "",
    "a.arl": "archetype a\nconstant six : nat = 6\nfunction per(n : nat) : nat {\n  return (six div n)\n}\n",
    "a.adama": "function per(int n) -> int {\n  return Math.floorDiv(6, n);\n}\n",
    "a.pact": "(module a G (defcap G () true)\n  (defun per (n:integer)\n    (/ 6 n)))\n",
}


@pytest.mark.parametrize(
    ("file", "code", "type", "place"),
    [
        ("a.arl", "per(p)", "nat", "a.arl:4:"),
        ("a.adama", "per(p)", "int", "a.adama:2:"),
        ("a.pact", "(per p)", "integer", "a.pact:3:"),
    ],
)
def test_a_variable_has_a_value_in_a_file(tmp_path, file, code, type, place):
    folder = write(tmp_path, FILES)
    done = abacist("eval", "--file", file, code, "--var", f"p:{type}=2", "--trace", cwd=folder)
    assert done.stdout.splitlines() == [f"3 : {type}", f"{code} → 3", "  p → 2"]
    failed = abacist("eval", "--file", file, code, "--var", f"p:{type}=0", cwd=folder)
    assert failed.returncode == 1
    assert place in failed.stderr


def test_the_variables_of_a_request(tmp_path):
    cases = [
        ("archetype", "tez=3tz", "3tz"),
        ("archetype", "rational = 2", "2 / 1"),
        ("archetype", 'string="a=b"', '"a=b"'),
        ("archetype", "option<nat>=none", "none"),
        ("adama", "double=2", "2.0"),
        ("pact", "[decimal]=[1.0]", "[1.0]"),
        ("archetype", "tez=3", "request"),
        ("archetype", "tez=balance", "request"),
        ("archetype", "nat=1 div 0", "request"),
        ("adama", "int=", "request"),
        ("pact", "decimal=1", "request"),
        ("jsonlogic", "number=1", "request"),
    ]
    requests = [{"language": language, "expression": "p", "variables": {"p": given}} for language, given, _ in cases]
    done = abacist("eval", "--batch", cwd=tmp_path, input="\n".join(map(json.dumps, requests)))
    answers = map(json.loads, done.stdout.splitlines())
    assert [answer.get("text") or answer["error"] for answer in answers] == [shown for _, _, shown in cases]
