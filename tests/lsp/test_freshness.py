"""Whatever happens in the editor and on disk, the server shows what a fresh `check` reports."""

import os
import random
import shutil
from contextlib import suppress
from pathlib import Path

import pytest

from abacist.lsp.index import Index
from abacist.text.limits import MAX_FILE_SIZE
from tests.support.command import write
from tests.support.local_server import LocalServer, checked

SEEDS = int(os.environ.get("ABACIST_FRESHNESS_SEEDS", "4"))
ROUNDS = 15

BANK = "(module bank G\n  (defcap G () (enforce-keyset 'k))\n  (defun mint:bool (amount:string) true))\n"
SHOP = "(module shop G\n  (defcap G () (enforce-keyset 'k))\n  (defun buy:bool () (bank.mint 1.0)))\n"
RATES = "archetype rates\nconstant base : nat = 4\n"
USER = 'archetype user\nimport "lib/rates.arl"\nconstant mine : nat = rates::base\n'
REGISTERING = 'jsonLogic.add_operation("nothing", () => 1);\n'
BINARY = bytes(range(9)) * 50


@pytest.fixture
def serve(tmp_path, monkeypatch, caplog):
    def start(files, **options):
        root = write(tmp_path / "shop", files)
        server = LocalServer(root, monkeypatch, **options)
        server.rest()
        return root, server

    yield start
    assert not caplog.get_records("call")


def codes(server, root):
    """Those that the server shows after a while, which must be those of `check`."""
    server.rest()
    shown = server.shown(root)
    assert shown == {path: found for path, found in checked(root).items() if found}
    return {path.as_posix(): [item[2] for item in found] for path, found in shown.items()}


@pytest.mark.parametrize("is_open", [False, True])
@pytest.mark.parametrize("rules", [".gitignore", ".git/info/exclude", "lib/.gitignore"])
def test_an_ignored_file_provides_no_module(serve, rules, is_open):
    root, server = serve({".git/info/exclude": "", "shop.pact": SHOP, "lib/bank.pact": BANK})
    if is_open:
        server.open(root / "shop.pact")
        server.open(root / "lib/bank.pact")
    assert codes(server, root) == {"shop.pact": ["argument-type"]}
    write(root, {rules: "lib/\nbank.pact\n"})
    assert codes(server, root) == {}
    write(root, {rules: ""})
    assert codes(server, root) == {"shop.pact": ["argument-type"]}


def test_git_init_makes_one_project_of_the_folders(serve):
    root, server = serve({"src/shop.pact": SHOP, "lib/bank.pact": BANK})
    assert codes(server, root) == {}
    (root / ".git").mkdir()
    assert codes(server, root) == {"src/shop.pact": ["argument-type"]}
    (root / ".git").rmdir()
    assert codes(server, root) == {}


@pytest.mark.skipif(os.name == "nt", reason="Windows keeps no time of the last change of status")
def test_an_import_is_rewritten_with_the_same_size_and_time(serve):
    root, server = serve({"user.arl": USER, "lib/rates.arl": RATES})
    server.open(root / "user.arl")
    server.rest()
    before = (root / "lib/rates.arl").stat()
    write(root, {"lib/rates.arl": RATES.replace("base", "bass")})
    os.utime(root / "lib/rates.arl", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert codes(server, root) == {"user.arl": ["unknown-name"]}


def test_javascript_begins_to_register_an_operator(serve):
    root, server = serve({"abacist.toml": "", "a.jsonlogic": '{"nothing": [1]}', "src/app.js": ""})
    assert codes(server, root) == {"a.jsonlogic": ["unknown-operator"]}
    write(root, {"src/app.js": REGISTERING})
    assert codes(server, root) == {}


def test_unopened_files_that_are_too_large_or_unreadable(serve):
    root, server = serve({"binary.arl": BINARY, "binary.json": BINARY, "large.pact": ""}, has_watchers=False)
    os.truncate(root / "large.pact", MAX_FILE_SIZE + 1)
    (root / "lost.adama").symlink_to("nowhere")
    unreadable = ["unreadable-file"]
    assert codes(server, root) == {"binary.arl": unreadable, "large.pact": ["limit-exceeded"], "lost.adama": unreadable}
    write(root, {"binary.arl": RATES, "nowhere": "public int a;", "abacist.toml": 'exclude = ["large.pact"]'})
    assert codes(server, root) == {}


def test_a_folder_that_cannot_be_listed(serve, monkeypatch):
    def refuse(path, scandir=os.scandir):
        if path == root / "lib":
            raise PermissionError(13, "Permission denied")
        return scandir(path)

    root, server = serve({"lib/rates.arl": RATES}, has_watchers=False)
    with monkeypatch.context() as patched:
        patched.setattr(os, "scandir", refuse)
        server.rest()
    assert [item[4] for item in server.shown(root)[Path("lib")]] == ["cannot read this folder: permission denied"]
    assert codes(server, root) == {}


@pytest.mark.parametrize("name", ["moved", ".hidden"])
def test_the_faults_of_settings_go_with_their_folder(serve, name):
    root, server = serve({"lib/abacist.toml": "colour = 1\n"})
    assert list(server.shown(root)) == [Path("lib/abacist.toml")]
    (root / "lib").rename(root / name)
    server.rest()
    assert list(server.shown(root)) == ([Path("moved/abacist.toml")] if name == "moved" else [])


@pytest.mark.parametrize("opened", ["lib/rates.arl", "linked/rates.arl", "user.arl", "other.arl"])
@pytest.mark.parametrize("is_folder", [True, False])
def test_rename_sees_one_file_behind_a_symbolic_link(serve, opened, is_folder):
    own = RATES + "constant twice : nat = 2 * base\n"
    files = {"lib/rates.arl": own, "user.arl": USER, "other.arl": USER.replace("lib/", "linked/")}
    root, server = serve(files)
    if is_folder:
        (root / "linked").symlink_to("lib")
    else:
        (root / "linked").mkdir()
        (root / "linked/rates.arl").symlink_to("../lib/rates.arl")
    server.open(root / opened)
    assert codes(server, root) == {}
    wanted = {root / name: text.replace("base", "rate") for name, text in files.items()}
    if opened == "linked/rates.arl":
        wanted[root / opened] = wanted.pop(root / "lib/rates.arl")
    assert server.rename(root / opened, "$0base", "rate") == wanted


def test_an_unsaved_edit_is_seen_through_a_symbolic_link(serve):
    root, server = serve({"lib/rates.arl": RATES, "other.arl": USER.replace("lib/", "linked/")})
    (root / "linked").symlink_to("lib")
    server.open(root / "lib/rates.arl")
    server.rest()
    server.type(root / "lib/rates.arl", RATES.replace("base", "rate"))
    server.rest()
    assert list(server.shown(root)) == [Path("other.arl")]
    server.close(root / "lib/rates.arl")
    assert codes(server, root) == {}


@pytest.mark.parametrize(
    ("home", "text", "name", "user"),
    [("lib/rates.arl", RATES, "base", USER.replace("lib/", "../../lib/")), ("lib/bank.pact", BANK, "mint", SHOP)],
    ids=["archetype", "pact"],
)
def test_rename_sees_a_new_file_in_a_folder_that_held_no_source(serve, home, text, name, user):
    root, server = serve({"abacist.toml": "", home: text, "docs/deep/notes.txt": ""})
    server.open(root / home)
    server.rest()
    new = root / "docs/deep" / f"new{Path(home).suffix}"
    new.write_text(user)
    assert server.rename(root / home, f"$0{name}", "other")[new] == user.replace(name, "other")


FOLDERS = ["", "lib/", "src/", "src/deep/", "imports/"]
TEXTS = {
    "bank.pact": [BANK, BANK.replace("string", "decimal"), BANK.replace("bank", "token"), "; (module bank G\n", ""],
    "shop.pact": [SHOP, SHOP.replace("bank", "token"), SHOP.replace("1.0", '"a"'), SHOP[:-4]],
    "run.repl": [f'(load "{path}")\n(bank.mint 1.0)\n' for path in ("bank.pact", "../lib/bank.pact", "shop.pact")],
    "rates.arl": [RATES, RATES.replace("base", "bass"), RATES.replace("nat", "tez"), BINARY],
    "user.arl": [USER.replace("lib/", folder) for folder in ("lib/", "", "../lib/", "linked/", "../")],
    "main.adama": ["@include part;\npublic formula a = b + 1;\n", "public int b;\n", "@include other;\n"],
    "part.adama": ["public int b;\n", "public bool b;\n", "public formula b = c;\n"],
    "rule.json": ['{"if": [{"var": "a"}, {"nothing": [1]}, 2]}', '{"name": "shop"}', '{"/": [1, 0]}'],
}
RULES = {
    "app.js": ["", REGISTERING],
    ".gitignore": ["", "lib/\n", "*.pact\n!shop.pact\n", "deep\n", "rates.arl\n", "imports\n"],
    "abacist.toml": [
        "",
        'exclude = ["lib"]\n',
        "respect-gitignore = false\n",
        '[severity]\nargument-type = "warning"\nunknown-name = "off"\n',
        '[pact]\ndialect = "pact4"\n',
    ],
}


def change_something(chance, root, server):
    """Returns the paths that a file watcher would report."""
    files = sorted(path for path in root.rglob("*") if path.name in TEXTS | RULES and path.is_file())
    closed = [path for path in files if path not in server.texts]
    folder = root / chance.choice(FOLDERS)
    action = chance.choice(
        ["write"] * 4 + ["rules", "rules", "delete", "move", "folder", "mark", "open", "type", "type"]
    )
    if action in ("write", "rules"):
        name, texts = chance.choice(list((TEXTS if action == "write" else RULES).items()))
        write(folder, {name: chance.choice(texts)})
        return [folder / name]
    if action == "delete" and closed:
        (path := chance.choice(closed)).unlink()
        return [path]
    if action == "move" and closed:
        path = chance.choice(closed)
        folder.mkdir(parents=True, exist_ok=True)
        return [path, path.replace(folder / path.name)]
    if action == "folder" and folder != root:
        for path in [path for path in server.texts if folder in path.parents]:
            server.close(path)
        with suppress(OSError):
            folder.rename(root / chance.choice(FOLDERS[1:])) if chance.random() < 0.7 else shutil.rmtree(folder)
    elif action == "mark":
        if (git := chance.choice([root, folder]) / ".git").exists():
            shutil.rmtree(git)
        else:
            write(git, {"info/exclude": chance.choice(RULES[".gitignore"])})
    elif action == "open" and (sources := [path for path in files if path.name in TEXTS]):
        if (path := chance.choice(sources)) in server.texts:
            server.close(path)
        elif path.read_bytes() != BINARY:
            server.open(path)
    elif action == "type" and server.texts:
        path = chance.choice(list(server.texts))
        server.type(path, chance.choice([text for text in TEXTS[path.name] if text != BINARY]))
    return []


@pytest.mark.parametrize("seed", range(SEEDS))
def test_random_changes(serve, seed):
    chance, has_watchers = random.Random(seed), seed % 2 == 0
    files = {chance.choice(FOLDERS) + name: texts[0] for name, texts in TEXTS.items() for _ in range(2)}
    root, server = serve(files, has_watchers=has_watchers)
    (root / "linked").symlink_to("lib")
    for number in range(ROUNDS):
        for _ in range(chance.randint(1, 4)):
            changes = [{"uri": path.as_uri(), "type": 2} for path in change_something(chance, root, server)]
            if has_watchers and changes:
                server.tell("workspace/didChangeWatchedFiles", changes=changes)
            server.work(chance.choice([0, 0, 5, 60]))
        server.rest()
        # `check` reads the disk, so it gets a copy in which the open files are saved.
        saved = shutil.copytree(root, root.parent / str(number) / root.name, symlinks=True)
        write(saved, {path.relative_to(root): text for path, text in server.texts.items()})
        wanted, shown = checked(saved), server.shown(root)
        # An ignored file is checked while it is open. `check` may still find it, through the link.
        for name in {path.relative_to(root) for path in server.texts} - wanted.keys():
            shown.pop(name, None)
            if name.parts[0] == "lib":
                wanted.pop(Path("linked", *name.parts[1:]), None)
        assert shown == {path: found for path, found in wanted.items() if found}, f"in round {number}"


def test_a_keystroke_in_a_body_rechecks_an_unopened_file_only_if_it_changes_an_answer(serve, monkeypatch):
    bank = '(module bank "admin"\n  (defun fee (n:integer) (+ n 1))\n  (defun base () 1))\n'
    shop = '(module shop "admin" (defun buy (n) (bank.fee 1) (mod (bank.fee n) 2)))'
    files = {"bank.pact": bank, "shop.pact": shop, "test.repl": '(load "bank.pact")\n(load "shop.pact")'}
    root, server = serve(files)
    server.open(root / "bank.pact")
    server.rest()
    visited, visit = [], Index._visit
    monkeypatch.setattr(Index, "_visit", lambda index, path: visited.append(path.name) or visit(index, path))
    calling = bank.replace("(+ n 1)", "(+ n (base))")
    server.type(root / "bank.pact", calling)
    server.rest()
    assert visited == []
    server.type(root / "bank.pact", calling.replace("() 1", "() 1.0"))
    server.rest()
    assert [item[2] for item in server.shown(root)[Path("shop.pact")]] == ["operand-type"]
