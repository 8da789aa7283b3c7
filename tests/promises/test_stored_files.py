"""What users stored still opens, whole: baselines, settings and suppression comments."""

import json

from tests.support.command import abacist, report, write
from tests.support.promises import CODES, FROZEN

FAILING = "archetype a\nconstant a : nat = 1 div 0\n"
GAME = {
    # Only the manual's dialect gives a plain double here, and only the root declares `players`.
    "game/start.adama": "@include fee;\npublic int players;\npublic double share = fee / 2;",
    "game/parts/fee.adama": "public int fee;\npublic formula total = fee * players + missing;",
}


def findings(folder, *arguments):
    """Codes that were added later are left out."""
    diagnostics = report(folder, *arguments)["diagnostics"]
    return [
        f"{item['file']}:{item['line']} {item['severity']} {item['code']}"
        for item in diagnostics
        if item["code"] in CODES
    ]


def test_a_baseline_hides_what_it_lists_and_survives_an_update(tmp_path):
    stored = (FROZEN / "baseline-1.json").read_text()
    old = "archetype old\nentry f() {\n  const b = missing;\n}\nentry g() {\n  const c = missing;\n}\n"
    write(tmp_path, {"baseline.json": stored, "src/old.arl": old, "other.arl": "archetype other"})
    assert findings(tmp_path, "--baseline", "baseline.json") == ["src/old.arl:6 error unknown-name"]
    assert (
        abacist("check", "other.arl", "--baseline", "baseline.json", "--update-baseline", cwd=tmp_path).returncode == 0
    )
    assert json.loads(stored)["findings"][0] in json.loads((tmp_path / "baseline.json").read_text())["findings"]


def test_every_setting_keeps_its_meaning(tmp_path):
    files = {
        "abacist.toml": (FROZEN / "settings-1.toml").read_text(),
        ".gitignore": "*.arl",
        **dict.fromkeys(["a.arl", "legacy/a.arl", "vendor/a.arl"], FAILING),
        **dict.fromkeys(["old.pact", "legacy/old.pact"], "(module m G (defcap G () true) (deftable _t))"),
        "empty.pact": "",
        "unused.arl": "archetype u // abacist: ignore[read-only]\nfunction f(n : nat) : nat { return 1 }",
        **GAME,
        "sample.json": "not JSON",
        "near.rule": '{"if": [{"geo.near": [{"var": "a"}]},\n{"??": [1]}, 0]}',
        "flow.json": '{"steps": [{"guard":\n{"nonesuch": [1]}}]}',
    }
    assert findings(write(tmp_path, files), "--hints") == [
        "a.arl:2 error constant-failure",
        "empty.pact:1 hint empty-file",
        "flow.json:1 warning unreadable-sample",
        "flow.json:2 error unknown-operator",
        "game/parts/fee.adama:2 error unknown-name",
        "game/start.adama:1 error import-error",
        "legacy/a.arl:2 warning constant-failure",
        "near.rule:1 warning unreadable-sample",
        "near.rule:2 error unknown-operator",
        "old.pact:1 error syntax-error",
        "unused.arl:1 warning unused-suppression",
    ]
    assert report(tmp_path, "legacy")["status"] == 1


def test_every_setting_keeps_its_meaning_in_an_override(tmp_path):
    files = {
        "abacist.toml": (FROZEN / "settings-overrides-1.toml").read_text(),
        **GAME,
        "community.jsonlogic": '{"ROUND": [1.5]}',
        "flows/broken.txt": "not JSON",
        "flows/flow.json": '{"step": {"guard": {"and": [\n{"between": [1]},\n{"??": [1]}]}}}',
    }
    assert findings(write(tmp_path, files)) == [
        "community.jsonlogic:1 error unknown-operator",
        "flows/flow.json:1 warning unreadable-sample",
        "flows/flow.json:3 error unknown-operator",
        "game/parts/fee.adama:2 error unknown-name",
        "game/start.adama:1 error import-error",
    ]


def test_the_settings_of_a_pact_project_keep_their_meaning(tmp_path):
    files = {
        "abacist.toml": (FROZEN / "settings-pact-projects-2.toml").read_text(),
        "shop.pact": '(module shop "admin" (defun buy ()\n(free.bank.pay 1)\n(stub.pay)))',
        "bank.pact": '(module bank "admin" (defun pay () 1))',
        "main.repl": '(load "shop.pact")',
        "other.repl": '(module stub "admin" (defun pay () 1))\n(load "shop.pact")',
    }
    assert findings(write(tmp_path, files)) == ["shop.pact:2 error argument-count", "shop.pact:3 error unknown-name"]


def test_comments_hide_what_they_name_and_no_more():
    assert findings(FROZEN / "comments-1", "--warn", "unused-suppression") == [
        "comments.adama:6 warning zero-divisor",
        "comments.arl:7 warning constant-failure",
        "comments.pact:9 warning constant-failure",
    ]
