"""A walk finds the files that the real git lists as tracked, or as untracked and not ignored."""

import os
import random
import shutil
import subprocess

import pytest

from abacist.project.configuration import Configuration
from abacist.project.discovery import Finder
from tests.support.command import environment, report, write

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")

SOURCES = ["a.arl", "b1.arl", "src/a.arl", "src/é.arl", "src/gen/b1.arl", "src/gen/src/C.arl", "gen/a.arl", "gen/b.arl"]


def git(folder, *arguments):
    command = ["git", "-c", "user.name=a", "-c", "user.email=a@example.com", "-c", "protocol.file.allow=always"]
    return subprocess.run([*command, *arguments], cwd=folder, check=True, capture_output=True, encoding="utf-8").stdout


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith(("GIT_", "XDG_CONFIG"))]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    return tmp_path


@pytest.fixture
def top(home):
    git(home, "init", "-b", "main", "top")
    return write(home / "top", dict.fromkeys(SOURCES, ""))


def walked(folder):
    return sorted(path.relative_to(folder).as_posix() for path in Finder(Configuration()).files(folder))


def as_git(folder):
    listed = git(folder, "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0")
    wanted = sorted(name for name in listed if name.endswith(".arl"))
    assert walked(folder) == wanted
    finder = Finder(Configuration())
    assert [name for name in sorted(SOURCES) if not finder.is_excluded(folder / name)] == [
        name for name in wanted if name in SOURCES
    ]
    return wanted


@pytest.mark.parametrize(
    ("files", "count"),
    [
        ({"top/.gitignore": "./src\n./a.arl"}, 8),
        ({"top/.gitignore": "a.arl\n!./a.arl"}, 5),
        ({"top/.gitignore": "src\t\n gen\nb[[:digit:]].arl  \n"}, 6),
        ({"top/.gitignore": "src\n".encode("utf-16")}, 8),
        ({"top/.gitignore": "x\fsrc\rgen"}, 8),
        ({"top/.gitignore": "src[!a]gen"}, 8),
        ({"top/.gitignore": "***/a.arl"}, 5),
        ({"top/.gitignore": "gen /"}, 8),
        ({".gitignore": "*.arl"}, 8),
        ({"top/.gitignore": "a.arl", "top/src/abacist.toml": ""}, 5),
        ({".config/git/ignore": "gen"}, 4),
        ({".config/git/ignore": "gen", ".gitconfig": "[core]\nexcludesFile ="}, 8),
        ({".config/git/ignore": "*.arl", "top/.git/info/exclude": "!a.arl", "top/.gitignore": "/a.arl"}, 2),
        ({".gitconfig": '[Core] ; x\r\n\tExcludesFile = "~/my #"\\\r\nlist # y\r\n', "my #list": "/src"}, 4),
        ({".gitconfig": '[core "x"]\nexcludesFile = ~/list', "list": "/src"}, 8),
        ({".config/git/config": "[core]excludesfile=list", "top/list": "/src"}, 4),
        ({".gitconfig": "[include]\npath = more", "more": "[core]\nexcludesFile = ~/list", "list": "/src"}, 4),
        ({".gitconfig": "[core]\nignoreCase", "top/.gitignore": "c.ARL"}, 7),
    ],
)
def test_the_sources_of_patterns(home, top, files, count):
    write(home, files)
    assert len(as_git(top)) == count


@pytest.mark.parametrize(
    ("condition", "count"),
    [
        *[(condition, 4) for condition in ("gitdir:~/top/", "gitdir:./top/", "gitdir/i:TOP/", "onbranch:ma*")],
        *[(condition, 8) for condition in ("gitdir:~/top", "gitdir:TOP/", "onbranch:other")],
    ],
)
def test_settings_that_are_included_on_a_condition(home, top, condition, count):
    write(home, {".gitconfig": f'[includeIf "{condition}"]\npath = more', "more": "[core]\nexcludesFile = ~/list"})
    write(home, {"list": "/src"})
    assert len(as_git(top)) == count


def test_a_gitignore_that_is_a_link_is_not_read(top):
    (write(top, {"list": "src"}) / ".gitignore").symlink_to("list")
    assert len(as_git(top)) == 8


@pytest.mark.parametrize("hash", ["sha1", "sha256"])
@pytest.mark.parametrize("form", ["--index-version=2", "--index-version=4", "--split-index"])
def test_tracked_files_are_not_ignored(home, hash, form):
    git(home, "init", f"--object-format={hash}", "top")
    many = [f"many/{number:03}.arl" for number in range(200)]
    top = write(home / "top", dict.fromkeys([*SOURCES, *many, f"long/{'x' * 200}.arl"], ""))
    git(top, "config", "splitIndex.maxPercentChange", "100")
    git(top, "add", "src", "many", "long")
    git(top, "update-index", form)
    git(top, "rm", "--cached", "src/a.arl", *many[:150])
    git(top, "add", "--intent-to-add", "gen/b.arl")
    write(top, {".gitignore": "*.arl\ngen/\n!gen/a.arl"})
    assert len(as_git(top)) == 55


def test_a_worktree_has_its_own_index_and_shares_the_excludes(home, top):
    git(top, "add", "a.arl")
    git(top, "commit", "-m", "Start")
    git(top, "worktree", "add", "../other")
    other = write(home / "other", dict.fromkeys(SOURCES, ""))
    git(other, "add", "gen/a.arl")
    write(top, {".git/info/exclude": "*.arl"})
    assert (as_git(top), as_git(other)) == (["a.arl"], ["a.arl", "gen/a.arl"])


def test_a_submodule_has_its_own_rules(home, top):
    git(top, "add", "a.arl")
    git(top, "commit", "-m", "Start")
    git(top, "submodule", "add", str(top), "vendor/lib")
    write(top, {".gitignore": "vendor\n*.arl", ".git/modules/vendor/lib/info/exclude": "a.arl\nb.arl"})
    write(top, dict.fromkeys(["vendor/x.arl", "vendor/lib/b.arl", "vendor/lib/c.arl"], ""))
    assert git(top / "vendor/lib", "ls-files", "-co", "--exclude-standard").split() == ["c.arl", "a.arl"]
    assert walked(top) == ["a.arl", "vendor/lib/a.arl", "vendor/lib/c.arl"]


def test_random_patterns(top):
    choose = random.Random(1)
    parts = ["*", "**", "src", "gen", "a.arl", "*.arl", "b?.arl", "[ab]*", "[!a]*", ".", "g*", "é.arl", ""]
    git(top, "add", "src/gen/b1.arl")

    def line():
        middle = "/".join(choose.choices(parts, k=choose.randint(1, 3)))
        return choose.choice(["", "", "!", "/", "!/"]) + middle + choose.choice(["", "", "/", " "])

    for _ in range(100):
        places = [".gitignore", "src/.gitignore", "src/gen/.gitignore", ".git/info/exclude"]
        files = {place: "\n".join(line() for _ in range(choose.randint(0, 4))) for place in places}
        print(files)
        assert "src/gen/b1.arl" in as_git(write(top, files))


def test_outside_a_repository_nothing_above_the_project_applies(home):
    write(home, {".gitignore": "*.arl", ".config/git/ignore": "*.arl", "plain/a.arl": ""})
    write(home, {"marked/abacist.toml": "", "marked/.gitignore": "b.arl", "marked/x/a.arl": "", "marked/x/b.arl": ""})
    assert walked(home / "plain") == walked(home / "marked/x") == ["a.arl"]
    assert walked(home) == ["marked/x/a.arl"]


def test_the_command_needs_no_git_and_runs_nothing_of_the_repository(top):
    git(top, "add", "gen/a.arl")
    write(top, {".gitignore": "*.arl", "monitor": "#!/bin/sh\n: > ran\n"})
    (top / "monitor").chmod(0o755)
    git(top, "config", "core.fsmonitor", "./monitor")
    assert report(top, env=environment(PATH=""))["files"] == 1
    assert report(top, "--force-exclude", "gen/a.arl", "gen/b.arl")["files"] == 1
    assert not (top / "ran").exists()


def test_a_damaged_index_is_reported(top):
    git(top, "add", ".")
    write(top, {".gitignore": "gen", ".git/index": (top / ".git/index").read_bytes()[:100]})
    result = report(top)
    assert result["status"] == 2
    assert "list of tracked files: it is damaged" in result["diagnostics"][0]["message"]


def test_odd_settings_end(home, top):
    write(home, {".gitconfig": '[include]\npath = .gitconfig\npath = .gitconfig\npath = pipe\npath = \0\n[[="'})
    os.mkfifo(home / "pipe")
    assert walked(top) == sorted(SOURCES)


def test_the_files_that_the_rules_rest_on(home, top):
    write(home, {".gitconfig": "[core]\nexcludesFile = ~/list", "list": "gen"})
    finder = Finder(Configuration())
    list(finder.files(top))
    names = [".gitignore", "src/.gitignore", "src/.git", ".git/index", ".git/config", ".git/info/exclude"]
    assert {home / ".gitconfig", home / "list", *(top / name for name in names)} <= finder.rule_files()
