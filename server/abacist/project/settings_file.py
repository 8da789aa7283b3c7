"""Reads `abacist.toml`, and says what is wrong with it and where."""

import os
import re
import tomllib
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from abacist.languages import ENDINGS, get_language
from abacist.project.codes import INVALID_SETTING, NOT_CHECKED, adjustable_names, always_an_error
from abacist.project.patterns import Patterns
from abacist.project.reading import Unreadable, normalised, read_file
from abacist.project.settings import LEVELS, MAX_INDENT_WIDTH, RuleList, Rules, Settings
from abacist.project.toml_spans import KeyPath, TomlSpans
from abacist.semantics.diagnostics import Diagnostic, Severity
from abacist.text.lines import LineIndex
from abacist.text.spans import Span, replacement
from abacist.text.suggestions import did_you_mean
from abacist.text.wording import character_name, listed, nearest, quoted

_RULE_KEYS = ("severity", "indent-width", *ENDINGS)
SWITCHES = ("respect-gitignore", "error-on-warning")
TOP_KEYS = ("exclude", *SWITCHES, "override", *_RULE_KEYS)
OVERRIDE_KEYS = ("paths", "language", *_RULE_KEYS)
_KINDS = {bool: "`true` or `false`", str: "a string", list: "a list", dict: "a table"}
_MAX_CHOICES = 12  # More are too many to list in a message.


def load_settings(path: Path) -> Settings:
    try:
        return parse_settings(path, read_file(path).text)
    except Unreadable as error:
        return Settings(path, faults=(_fault(Span(0, 0), f"cannot read this file: {error}"),))


def parse_settings(path: Path, text: str) -> Settings:
    # A lone CR becomes LF, which TOML requires, and every offset stays as it was.
    source = re.sub("\r(?!\n)", "\n", text)
    try:
        document = tomllib.loads(source)
    except (ValueError, RecursionError) as error:
        return Settings(path, text, (_syntax_fault(error, text),))
    reader = _Reader(path.parent, source)
    top = dict(reader.entries((), document, TOP_KEYS))
    rules = [reader.rules((), top), *reader.overrides(top.get("override"))]
    switches = {key.replace("-", "_"): top[key] for key in SWITCHES if reader.expect((key,), top.get(key), bool)}
    exclude = reader.patterns(("exclude",), top.get("exclude"))
    faults = tuple(sorted(reader.faults, key=lambda fault: fault.start))
    return Settings(path, text, faults, exclude, rules=RuleList(rules), **switches)


def _fault(at: Span, message: str, advice: str = "") -> Diagnostic:
    return Diagnostic(*at, INVALID_SETTING, INVALID_SETTING.severity, message, help=(advice,) if advice else ())


def _syntax_fault(error: Exception, text: str) -> Diagnostic:
    reason, _, place = str(error).rpartition(" (at ")
    numbers = [int(number) - 1 for number in re.findall(r"\d+", place)]
    start = LineIndex(text).offset(numbers[0], numbers[1]) if reason and numbers else len(text.rstrip())
    reason = reason[:1].lower() + reason[1:] or "it is nested too deeply"
    if not text[start : start + 1].isascii():
        reason += f", at {character_name(text[start])}"
    return _fault(Span(start, start), f"this is not valid TOML: {reason}")


class _Reader:
    """Each method takes a value with its key path, reports its faults, and gives its valid part. None is no value."""

    def __init__(self, folder: Path, text: str) -> None:
        self._folder = folder
        self._text = text
        self.faults: list[Diagnostic] = []

    @cached_property
    def _spans(self) -> TomlSpans:
        return TomlSpans(self._text)

    def _span(self, at: KeyPath) -> Span:
        return self._spans.values.get(at) or self._spans.keys.get(at) or Span(0, 0)

    def report(self, at: KeyPath, message: str, advice: str = "") -> None:
        self.faults.append(_fault(self._span(at), message, advice))

    def _report_unknown(self, span: Span, what: str, name: str, known: Iterable[str], quote: str = "") -> None:
        choices = list(dict.fromkeys(known))
        fault = _fault(span, f"unknown {what} {quoted(name)}")
        longer = [choice for choice in choices if len(name) > 3 and choice.startswith(name)]
        if near := nearest(name, choices) or (longer[0] if len(longer) == 1 else None):
            message = f"{fault.message}; {did_you_mean(near)}"
            fault = fault._replace(message=message, fixes=(replacement(span, f"{quote}{near}{quote}"),))
        elif 0 < len(choices) <= _MAX_CHOICES:
            fault = fault._replace(message=f"{fault.message}; choose {listed([quoted(item) for item in choices])}")
        self.faults.append(fault)

    def expect(self, at: KeyPath, value: object, kind: type) -> bool:
        if value is not None and not isinstance(value, kind):
            name = quoted(next(key for key in reversed(at) if isinstance(key, str)))
            subject = f"each item of {name}" if isinstance(at[-1], int) else name
            self.report(at, f"{subject} must be {_KINDS[kind]}")
        return isinstance(value, kind)

    def entries(self, at: KeyPath, table: Any, known: Iterable[str]) -> Iterator[tuple[str, Any]]:
        for key, value in table.items() if self.expect(at, table, dict) else ():
            if key in known:
                yield key, value
            else:
                self._report_unknown(self._spans.keys[*at, key], "setting", key, known)

    def _is_valid_choice(self, at: KeyPath, value: Any, what: str, known: Iterable[str]) -> bool:
        if self.expect(at, value, str) and value not in known:
            self._report_unknown(self._span(at), what, value, known, '"')
        return isinstance(value, str) and value in known

    def _strings(self, at: KeyPath, value: Any) -> tuple[str, ...]:
        items = enumerate(value) if self.expect(at, value, list) else ()
        return tuple(item for index, item in items if self.expect((*at, index), item, str))

    def patterns(self, at: KeyPath, value: Any) -> Patterns | None:
        if not (lines := self._strings(at, value)):
            return None
        patterns = Patterns(self._folder, lines)
        for line in patterns.malformed:
            advice = "patterns are written as in `.gitignore`, with `/` between folders"
            self.report((*at, value.index(line)), f"{quoted(line)} is not a valid pattern", advice)
        return patterns

    def overrides(self, value: Any) -> Iterator[Rules]:
        if isinstance(value, dict):
            self.report(("override",), "each override starts with `[[override]]`, in double brackets")
        elif self.expect(("override",), value, list):
            for index, table in enumerate(value):
                if rules := self._override(("override", index), table):
                    yield rules

    def _override(self, at: KeyPath, value: Any) -> Rules | None:
        before = len(self.faults)
        table = dict(self.entries(at, value, OVERRIDE_KEYS))
        paths = self.patterns((*at, "paths"), table.get("paths"))
        if paths is None and len(self.faults) == before:
            self.report(at, "an override needs `paths`", 'say which files it is for, as in `paths = ["legacy/"]`')
        is_stated = self._is_valid_choice((*at, "language"), table.get("language"), "language", ENDINGS)
        rules = self.rules(at, table)._replace(paths=paths, language=table["language"] if is_stated else None)
        return rules if paths else None

    def rules(self, at: KeyPath, table: dict[str, Any]) -> Rules:
        dialects: dict[str, str] = {}
        own: dict[str, dict[str, object]] = {}
        for language in (get_language(name) for name in ENDINGS if name in table):
            kinds = {setting.name: setting.kind for setting in language.settings}
            keys = ["dialect", *kinds] if language.dialects else list(kinds)
            for key, value in self.entries((*at, language.id), table[language.id], keys):
                place = (*at, language.id, key)
                if key in kinds and (checked := self._language_setting(place, value, kinds[key])) is not None:
                    own.setdefault(language.id, {})[key] = checked
                elif key not in kinds and self._is_valid_choice(place, value, "dialect", language.dialects):
                    dialects[language.id] = value
        severities = dict(self._severities((*at, "severity"), table.get("severity")))
        width = self._indent_width((*at, "indent-width"), table.get("indent-width"))
        return Rules(severities=severities, indent_width=width, dialects=dialects, own=own)

    def _indent_width(self, at: KeyPath, value: Any) -> int | None:
        if type(value) is int and 1 <= value <= MAX_INDENT_WIDTH:
            return value
        if value is not None:
            self.report(at, f"`indent-width` must be a whole number from 1 to {MAX_INDENT_WIDTH}")
        return None

    def _language_setting(self, at: KeyPath, value: Any, kind: str) -> object:
        if kind == "strings":
            return self._strings(at, value)
        if kind == "path":
            return self._path(at, value)
        if kind == "paths":
            items = enumerate(value) if self.expect(at, value, list) else ()
            return tuple(path for index, item in items if (path := self._path((*at, index), item)))
        if kind == "named paths":
            pairs = value.items() if self.expect(at, value, dict) else ()
            return {name: path for name, item in pairs if (path := self._path((*at, name), item))}
        return value if self.expect(at, value, bool if kind == "boolean" else str) else None

    def _path(self, at: KeyPath, value: Any) -> Path | None:
        if not self.expect(at, value, str):
            return None
        if not os.path.exists(self._folder / value):
            self.report(at, f"there is no file or folder {quoted(value)}", "a path starts at this file's folder")
            return None
        return normalised(self._folder / value)

    def _severities(self, at: KeyPath, table: Any) -> Iterator[tuple[str, Severity | None]]:
        for code, level in table.items() if self.expect(at, table, dict) else ():
            if code not in adjustable_names():
                self._report_unknown(self._spans.keys[*at, code], "code", code, adjustable_names())
            elif code in NOT_CHECKED:
                self.report((*at, code), always_an_error(code))
            elif self._is_valid_choice((*at, code), level, "severity", LEVELS):
                yield code, LEVELS[level]
