"""Decides how each file is read and reported on, from the nearest `abacist.toml` and the command's flags."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from abacist.languages import language_of
from abacist.project.codes import SHARED
from abacist.project.reading import normalised
from abacist.project.settings import DEFAULT_INDENT_WIDTH, SETTINGS_NAME, Rules, Settings, Severities
from abacist.semantics.diagnostics import Code, Severity
from abacist.semantics.language import Language, Options


class Flags(NamedTuple):
    """What the command line says. It wins over any settings file."""

    settings_file: Path | None = None
    named: frozenset[Path | None] = frozenset()  # The files asked for one by one; None is standard input.
    language: str | None = None  # Of the named files.
    dialect: str | None = None
    severities: tuple[tuple[str, Severity | None], ...] = ()
    exclude: tuple[str, ...] = ()
    respect_gitignore: bool | None = None
    error_on_warning: bool | None = None


class Configuration:
    """Paths are absolute and `normalised`. None stands for text that has no file, whose settings are `folder`'s.

    Each settings file is read once, so make a new configuration when one is written, made or deleted.
    """

    def __init__(self, flags: Flags | None = None, folder: Path | None = None) -> None:
        self.flags = flags or Flags()
        self.folder = folder
        self._by_folder: dict[Path, Settings] = {}
        self._by_file: dict[Path, Settings] = {}
        self._last_rules: tuple[Path | None, list[Rules]] | None = None  # One file is asked about many times in a row.

    def settings_read(self) -> list[Settings]:
        """The settings files that were needed so far."""
        return [self._by_file[path] for path in sorted(self._by_file)]

    def settings_in(self, folder: Path) -> Settings:
        """The settings of the files in a folder. Settings further up are not merged in."""
        if self.flags.settings_file:
            return self._load(normalised(self.flags.settings_file))
        if folder not in self._by_folder:
            if os.path.lexists(folder / SETTINGS_NAME):
                self._by_folder[folder] = self._load(folder / SETTINGS_NAME)
            else:
                self._by_folder[folder] = Settings() if folder.parent == folder else self.settings_in(folder.parent)
        return self._by_folder[folder]

    def settings_for(self, path: Path | None) -> Settings:
        folder = path.parent if path else self.folder
        return self.settings_in(folder) if folder else Settings()

    def stated_language(self, path: Path | None) -> str | None:
        if self.flags.language and path in self.flags.named:
            return self.flags.language
        return next((rules.language for rules in reversed(self._rules(path)) if rules.language), None)

    def language_for(self, path: Path | None) -> str | None:
        return self.stated_language(path) or (language_of(path) if path else None)

    def options_for(self, path: Path | None, language: Language) -> Options:
        dialect = None
        own: dict[str, object] = {}
        for rules in self._rules(path):
            dialect = rules.dialects.get(language.id, dialect)
            own.update(rules.own.get(language.id, {}))
        if self.flags.dialect in language.dialects:
            dialect = self.flags.dialect
        is_stated = self.stated_language(path) == language.id
        optional = [code for code in (*SHARED, *language.codes) if not code.enabled]
        severities = self.severities_for(path, optional)
        enabled = frozenset(code.name for code in optional if severities.get(code.name))
        return Options(dialect, own, is_named=path in self.flags.named, is_stated=is_stated, enabled_codes=enabled)

    def severities_for(self, path: Path | None, codes: Iterable[Code] = ()) -> Severities:
        """Each of `codes` also takes the severity of its group, unless the same table names the code itself."""
        layers = [*(rules.severities for rules in self._rules(path)), dict(self.flags.severities)]
        grouped = {code.name: code.group for code in codes if code.group}
        severities: dict[str, Severity | None] = {}
        for layer in layers:
            severities.update({name: layer[group] for name, group in grouped.items() if group in layer})
            severities.update(layer)
        return severities

    def indent_width(self, path: Path | None) -> int:
        widths = (rules.indent_width for rules in reversed(self._rules(path)))
        return next(filter(None, widths), DEFAULT_INDENT_WIDTH)

    def fails_on_warning(self, path: Path | None) -> bool:
        flag = self.flags.error_on_warning
        return self.settings_for(path).error_on_warning if flag is None else flag

    def respects_gitignore(self, folder: Path) -> bool:
        flag = self.flags.respect_gitignore
        return self.settings_in(folder).respect_gitignore if flag is None else flag

    def _rules(self, path: Path | None) -> list[Rules]:
        if self._last_rules is None or self._last_rules[0] != path:
            self._last_rules = path, self.settings_for(path).rules.covering(path)
        return self._last_rules[1]

    def _load(self, path: Path) -> Settings:
        if path not in self._by_file:
            from abacist.project.settings_file import load_settings  # A run with no settings needs no TOML reader.

            self._by_file[path] = load_settings(path)
        return self._by_file[path]
