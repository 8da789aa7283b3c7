"""The outline of a script, and completion where a module, a file or a key is named."""

import pytest

from abacist.ide.completion import complete
from abacist.ide.outline import outline
from tests.support.features import open_text
from tests.support.projects import Project

FILES = {
    "src/shop.pact": '(namespace "free")\n(module shop "admin" (defun buy () 1))',
    "src/payable.pact": '(namespace "free")\n(interface payable (defschema receipt n) (defun pay ()))',
    "src/root.pact": '(module root "admin" (defun one () 1))',
}
LOADS = '(begin-tx)(load "src/root.pact")(load "src/shop.pact")(load "src/payable.pact")(commit-tx)\n'
TABLE = '(module m "k" (defschema row bal owner) (deftable t:{row})\n  (defun f (k) '


def test_the_outline_has_transactions_with_their_tests():
    file = open_text(
        "pact",
        """(expect "alone" 1 1)
(begin-tx "set up")
(module m "k" (defun f () 1))
(let ((a 1)) (expect "inner" a 1) (expect-that (format "{}" [(f)]) (= 1) a))
(commit-tx)
(expect-failure "between" (enforce false ""))
(begin-tx)
(expect "" 1 1)
(begin-tx 'last)""",
    )
    headings = outline(file)
    assert [(item.definition.name, [child.definition.name for child in item.children]) for item in headings][2:] == [
        ("between", []),
        ("begin-tx", ["expect"]),
        ("last", []),
    ]
    alone, set_up = headings[:2]
    assert (alone.definition.kind, set_up.definition.name) == ("test", "set up")
    assert [child.definition.kind for child in set_up.children] == ["module", "test", "test"]
    assert file.text[: set_up.extent.end].endswith("(commit-tx)")


@pytest.mark.parametrize(
    ("name", "marked", "offered", "left_out"),
    [
        # With no script, the modules of the project and the standard ones.
        ("m.pact", '(module m "k" (use $0))', {"free.shop", "free.payable", "root", "coin"}, {"shop", "m", "map"}),
        ("m.pact", '(module m "k"\n  (use $0\n  (defun f () 1))', {"free.shop", "coin"}, {"map"}),
        ("m.pact", '(namespace "free")\n(module m "k" (use s$0))', {"shop", "util-math", "util.guards"}, {"free.shop"}),
        ("m.pact", '(module m "k" (use free.$0))', {"shop", "util-strings"}, {"free.shop", "coin"}),
        ("m.pact", '(module m "k" (implements $0))', {"free.payable", "fungible-v2"}, {"free.shop", "coin"}),
        ("m.pact", '(module m "k" (implements kip.t$0))', {"token-policy-v2"}, {"token-manifest"}),
        ("m.pact", '(module m "k" (defun f (a:module{$0}) 1))', {"free.payable", "fungible-v2"}, {"coin", "string"}),
        ("m.pact", '(module m "k" (defun f (a:module{$0', {"fungible-v2"}, {"coin", "string"}),
        ("m.pact", '(module m "k" (defun f (a:object{kip.$0}) 1))', {"token-manifest"}, {"coin"}),
        ("m.pact", '(module m "k" (defun f () (free.$0)))', {"shop", "util-lists"}, {"root", "map"}),
        ("m.pact", '(module m "k" (defun f () (free.s$0.buy)))', {"shop"}, {"buy"}),
        ("m.pact", '(module m "k" (defun f () (free.shop.$0)))', {"buy"}, {"shop"}),
        ("m.pact", '(module m "k" (defun f () (coin.$0)))', {"transfer", "TRANSFER", "MINIMUM_PRECISION"}, {"map"}),
        ("m.pact", '(module m "k" (defun f () (co$0)))', {"coin", "concat"}, set()),
        # A script has only what it has loaded.
        ("t.repl", LOADS + "(use $0)", {"free.shop", "root"}, {"shop", "coin"}),
        ("t.repl", LOADS + "(use $0", {"free.shop", "root"}, {"shop", "coin"}),
        ("t.repl", LOADS + '(namespace "free")(use $0)', {"shop", "root"}, {"free.shop"}),
        ("t.repl", LOADS + "(free.$0", {"shop", "payable"}, {"root", "util-lists"}),
        ("t.repl", LOADS + "($0)", {"free.shop", "root"}, {"shop"}),
        ("t.repl", '(load "$0")', {"src/shop.pact", "src/"}, {"t.repl", "abacist.toml"}),
        ("tests/t.repl", '(load "../s$0', {"../src/shop.pact"}, {"t.repl"}),
        ("t.repl", '(env-sigs [{"$0"}])', {"key", "caps"}, {"map"}),
        ("t.repl", '(env-sigs [{"key": "a", "$0', {"caps"}, {"map"}),
        ("t.repl", "(env-sigs [{'key: 'a, 'c$0}])", {"caps"}, {"map"}),
        ("t.repl", '(env-chain-data {"$0"})', {"chain-id", "block-time"}, {"key"}),
        ("t.repl", '(env-chain-data {"sender": "a", "b$0": 1})', {"block-height"}, {"key"}),
        ("m.pact", TABLE + '(with-read t k {"$0"})))', {"bal", "owner"}, {"k"}),
        ("m.pact", TABLE + '(with-read t k {"b$0', {"bal", "owner"}, {"k"}),
        ("m.pact", TABLE + "(with-read t k {'b$0} 1)))", {"bal", "owner"}, {"k"}),
        ("m.pact", TABLE + '(with-default-read t k {"bal": 1} {"$0"})))', {"bal", "owner"}, {"k"}),
        ("m.pact", TABLE + '(bind (read t k) {"$0"})))', {"bal", "owner"}, {"k"}),
    ],
)
def test_what_is_offered(tmp_path, name, marked, offered, left_out):
    file = Project(tmp_path, FILES | {name: ""}).open(name, marked.replace("$0", ""))
    labels = {item.label for item in complete(file, marked.index("$0")).items}
    assert (offered - labels, left_out & labels) == (set(), set())
