"""Decides the dialect, from what the user names and the settings."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from abacist.cli.terminal import UsageError
from abacist.project.configuration import Configuration
from abacist.semantics.language import Language, Options
from abacist.text.lines import LineIndex
from abacist.text.wording import listed, quoted


@cache
def options_here(language: Language) -> Options:
    """What the working folder's settings say of a language, for the commands that read no file."""
    configuration = Configuration(folder=Path.cwd())
    options = configuration.options_for(None, language)
    require_valid_settings(configuration)
    return options


def require_valid_settings(configuration: Configuration) -> None:
    """Of those that were read so far."""
    for settings in configuration.settings_read():
        for fault in settings.faults:
            line, column = LineIndex(settings.text).position(fault.start)
            raise UsageError(f"{settings.path}:{line + 1}:{column + 1}: {fault.message}")


def require_dialect(dialect: str | None, languages: Iterable[Language], *, for_expression: bool = False) -> None:
    if dialect is None:
        return
    known: list[str] = []
    for language in languages:
        known += language.dialects + (language.expression_dialects if for_expression else ())
        if dialect in known:
            return
    choices = f"choose {listed([quoted(name) for name in known])}" if known else "this language has none"
    raise UsageError(f"there is no dialect {quoted(dialect)} here: {choices}")
