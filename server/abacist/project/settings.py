"""What one `abacist.toml` says."""

from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from abacist.project.patterns import Patterns
from abacist.semantics.diagnostics import Diagnostic, Severity

SETTINGS_NAME = "abacist.toml"
LEVELS: dict[str, Severity | None] = {**{severity.value: severity for severity in Severity}, "off": None}

Severities = Mapping[str, Severity | None]
"""By the name of a code. None turns it off."""


class Rules(NamedTuple):
    """How files are read and which severities they get: the top of the settings, or one override."""

    paths: Patterns | None = None  # None stands for every file.
    language: str | None = None
    severities: Severities = MappingProxyType({})
    # The keys of these two are the ids of languages.
    dialects: Mapping[str, str] = MappingProxyType({})
    own: Mapping[str, Mapping[str, object]] = MappingProxyType({})


class Settings(NamedTuple):
    """A setting that has a fault keeps its default."""

    path: Path | None = None  # None where there is no settings file.
    text: str = ""
    faults: tuple[Diagnostic, ...] = ()  # In offsets of `text`.
    exclude: Patterns | None = None
    respect_gitignore: bool = True
    error_on_warning: bool = False
    rules: tuple[Rules, ...] = ()  # A later one wins.
