"""Reads git's settings for one repository: the system's, the user's and its own."""

import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from abacist.project.patterns import Patterns

_MAX_INCLUDED = 100  # Files may include each other.
_ITEM = r"""(?xs)
    \[ (?P<section>[\w.-]+) (?: [ \t]+ "(?P<subsection>(?:[^"\\\n]|\\.)*)" )? \]
  | (?P<key>[A-Za-z][\w-]*) [ \t]* (?: = (?P<value>(?: "(?:[^"\\\n]|\\.)*" | [^"\\\n\#;] | \\. )*) )?
  | [\#;] [^\n]*
"""
_ESCAPES = {"\n": "", "n": "\n", "t": "\t", "b": "\b"}


def user_file(name: str) -> Path:
    """A file in the user's own folder of git settings."""
    return Path(os.environ.get("XDG_CONFIG_HOME") or os.path.join(_home(), ".config"), "git", name)


def expanded(name: str) -> str:
    return _home() + name[1:] if name.startswith("~/") else os.path.expanduser(name)


class Config:
    """Keys are in lower case, such as `core.excludesfile`. `read` gives the text of a file, or "" if there is none."""

    def __init__(self, own_folder: Path, common_folder: Path, read: Callable[[Path], str]) -> None:
        self.values: dict[str, str] = {}
        self._own_folder = own_folder
        self._read = read
        self._included = 0
        for path in (*_outer_files(), common_folder / "config"):
            self._load(path)
        if self.is_on("extensions.worktreeconfig"):
            self._load(own_folder / "config.worktree")

    def is_on(self, key: str) -> bool:
        return _is_true(self.values.get(key, ""))

    def _load(self, path: Path) -> None:
        for section, subsection, key, value in _settings(self._read(path)):
            if subsection is None:
                self.values[f"{section}.{key}"] = value
            if key != "path" or self._included == _MAX_INCLUDED:
                continue
            if section == "include" or (section == "includeif" and self._holds(subsection or "", path)):
                self._included += 1
                self._load(path.parent / expanded(value))

    def _holds(self, condition: str, file: Path) -> bool:
        kind, _, pattern = condition.partition(":")
        if kind == "onbranch":
            branch = self._read(self._own_folder / "HEAD").strip().partition("refs/heads/")[2]
            return bool(branch) and _matches(pattern, branch)
        if kind not in ("gitdir", "gitdir/i"):
            return False
        if pattern.startswith("./"):
            pattern = file.parent.as_posix() + pattern[1:]
        pattern = expanded(pattern).replace(os.sep, "/")
        if not os.path.isabs(pattern):
            pattern = f"**/{pattern}"
        folders = (self._own_folder, Path(os.path.realpath(self._own_folder)))
        return any(_matches(pattern, folder.as_posix(), ignore_case=kind == "gitdir/i") for folder in folders)


def _matches(pattern: str, name: str, *, ignore_case: bool = False) -> bool:
    whole = "/" + pattern.lstrip("/") + ("**" if pattern.endswith("/") else "")
    patterns = Patterns(Path("/"), [whole], ignore_case=ignore_case)
    return bool(patterns.verdict_on_name(name.lstrip("/"), is_folder=True))


def _home() -> str:
    return os.environ.get("HOME") or os.path.expanduser("~")  # Git prefers HOME on Windows too.


def _is_true(value: str) -> bool:
    return value.lower() not in ("", "0", "false", "no", "off")


def _outer_files() -> Iterator[Path]:
    """The weakest first."""
    if not _is_true(os.environ.get("GIT_CONFIG_NOSYSTEM", "")):
        yield Path(os.environ.get("GIT_CONFIG_SYSTEM", "/etc/gitconfig"))
    if "GIT_CONFIG_GLOBAL" in os.environ:
        yield Path(os.environ["GIT_CONFIG_GLOBAL"])
    else:
        yield from (user_file("config"), Path(_home(), ".gitconfig"))


def _settings(text: str) -> Iterator[tuple[str, str | None, str, str]]:
    """The section, subsection, key and value of each. A key with no value is true."""
    section, subsection = "", None
    for item in re.finditer(_ITEM, text):
        if item["section"]:
            section = item["section"].lower()
            subsection = item["subsection"] and re.sub(r"\\(.)", r"\1", item["subsection"])
        elif item["key"]:
            yield section, subsection, item["key"].lower(), "true" if item["value"] is None else _value(item["value"])


def _value(written: str) -> str:
    """Without its quotes and escapes."""
    return re.sub(r'(?s)\\(.)|"', lambda match: _ESCAPES.get(match[1], match[1] or ""), written.strip(" \t"))
