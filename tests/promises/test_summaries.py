"""`abacist summary`, and the groups of codes."""

import json

import pytest

from tests.support.command import abacist, write

OPEN = '(module shop GOV\n  (defcap GOV () true)\n  (defun pay (to:string) (coin.transfer to "shop" 1.0)))'


def test_the_keys_of_a_summary(tmp_path):
    line = "summary shop.pact --format json --exclude old --language pact --dialect pact4"
    _, pay = json.loads(abacist(*line.split(), cwd=write(tmp_path, {"shop.pact": OPEN})).stdout)["definitions"]
    wanted = {"file": "shop.pact", "line": 3, "column": 10, "kind": "defun", "name": "pay", "parent": "shop"}
    assert pay.items() >= {**wanted, "complete": True}.items()
    assert [effect["action"] for effect in pay["effects"]] == ["signs", "moves", "calls"]
    assert pay["effects"][1].keys() >= {"action", "subject", "detail", "through", "file", "line", "column"}


@pytest.mark.parametrize(
    ("settings", "line", "status", "prints"),
    [
        ('severity.security = "error"', "check", 1, "error[governance-open]"),
        ('severity.security = "off"\nseverity.unused = "off"', "check --error-on-warning", 0, "0 warnings"),
        ("", "check --error security", 1, "error[governance-open]"),
        ("", "explain security", 0, "governance-open"),
    ],
)
def test_a_group(tmp_path, settings, line, status, prints):
    done = abacist(*line.split(), cwd=write(tmp_path, {"shop.pact": OPEN, "abacist.toml": settings}))
    assert (done.returncode, prints in done.stdout) == (status, True)
