"""What one `abacist.toml` says."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from abacist.project.patterns import Patterns
from abacist.semantics.diagnostics import Diagnostic, Severity

SETTINGS_NAME = "abacist.toml"
DEFAULT_INDENT_WIDTH = 2
MAX_INDENT_WIDTH = 16
LEVELS: dict[str, Severity | None] = {**{severity.value: severity for severity in Severity}, "off": None}

Severities = Mapping[str, Severity | None]
"""By the name of a code. None turns it off."""


class Rules(NamedTuple):
    """How files are read and which severities they get: the top of the settings, or one override."""

    paths: Patterns | None = None  # None stands for every file.
    language: str | None = None
    severities: Severities = MappingProxyType({})
    indent_width: int | None = None
    # The keys of these two are the ids of languages.
    dialects: Mapping[str, str] = MappingProxyType({})
    own: Mapping[str, Mapping[str, object]] = MappingProxyType({})


class RuleList:
    """Rules in their order, with an index of the names in their patterns, so that a file is not tried against all."""

    def __init__(self, rules: Sequence[Rules] = ()) -> None:
        self._rules = rules
        self._by_name: dict[str | None, list[int]] = {}  # Those under None may cover any file.
        for index, each in enumerate(rules):
            names = each.paths.names if each.paths else None
            for name in names or [None]:
                self._by_name.setdefault(name, []).append(index)

    def covering(self, path: Path | None) -> list[Rules]:
        indexes = {index for name in (None, *(path.parts if path else ())) for index in self._by_name.get(name, ())}
        likely = (self._rules[index] for index in sorted(indexes))
        return [rules for rules in likely if rules.paths is None or (path and rules.paths.cover(path))]


class Settings(NamedTuple):
    """A setting that has a fault keeps its default."""

    path: Path | None = None  # None where there is no settings file.
    text: str = ""
    faults: tuple[Diagnostic, ...] = ()  # In offsets of `text`.
    exclude: Patterns | None = None
    respect_gitignore: bool = True
    error_on_warning: bool = False
    rules: RuleList = RuleList()  # A later one wins.
