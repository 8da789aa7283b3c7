"""Turns the command line into flags, and its paths into the files to check."""

import argparse
import os
from pathlib import Path
from typing import NamedTuple

from abacist.cli.checker import Result, Source
from abacist.cli.dialects import require_dialect
from abacist.cli.findings import finding_about, name_of
from abacist.cli.terminal import UsageError
from abacist.languages import ENDINGS, get_language
from abacist.project.codes import NOT_CHECKED, adjustable_names, always_an_error
from abacist.project.configuration import Configuration, Flags
from abacist.project.discovery import Finder
from abacist.project.patterns import Patterns
from abacist.project.reading import normalised, readable_path
from abacist.project.reporting import unlisted
from abacist.project.settings import LEVELS
from abacist.text.suggestions import did_you_mean
from abacist.text.wording import nearest, quoted


class Selection(NamedTuple):
    configuration: Configuration
    sources: list[Source]
    unreadable_folders: list[Result]


def select(options: argparse.Namespace) -> Selection:
    """Reads the disk and the settings afresh."""
    names = options.paths or (["-"] if options.stdin_filename else ["."])
    folders = [normalised(Path(name)) for name in names if name != "-" and os.path.isdir(name)]
    paths = [normalised(Path(name)) for name in names if name != "-" and not os.path.isdir(name)]
    # With `--force-exclude`, a tool such as pre-commit chose the files, and the user did not ask for them one by one.
    named: set[Path | None] = {path for path in paths if not (options.force_exclude and os.path.exists(path))}
    piped = normalised(Path(options.stdin_filename)) if options.stdin_filename else None
    configuration = Configuration(_flags(options, named | {piped} if "-" in names else named), Path.cwd())
    unreadable: list[Result] = []

    def on_error(path: Path, error: OSError) -> None:
        fault = unlisted(path, error)
        unreadable.append(Result(path, [finding_about(name_of(path), fault.code, fault.message)], is_counted=False))

    def is_wanted(path: Path) -> bool:
        language = configuration.language_for(path)
        return language is not None and options.language in (None, language)

    finder = Finder(configuration, on_error=on_error)
    found = [path for path in paths if path in named or (is_wanted(path) and not finder.is_excluded(path))]
    found += [path for folder in dict.fromkeys(folders) for path in finder.files(folder) if is_wanted(path)]
    sources: dict[Path | None, Source] = {path: Source(path) for path in found}
    if "-" in names:
        if not configuration.language_for(piped):
            raise UsageError("standard input needs `--language`, or a `--stdin-filename` whose ending names one")
        if not (options.force_exclude and piped and finder.is_excluded(piped)):
            sources[piped] = Source(piped, is_piped=True)
    for path in sources:
        configuration.settings_for(path)  # Their faults must be known before anything is checked.
    return Selection(configuration, list(sources.values()), unreadable)


def require_valid_options(options: argparse.Namespace) -> None:
    try:
        os.getcwd()
    except OSError as error:
        raise UsageError("the working folder no longer exists") from error
    _require_compatible_flags(options)
    require_dialect(options.dialect, map(get_language, [options.language] if options.language else ENDINGS))
    for code, _ in options.severities or ():
        _require_adjustable_code(code)
    if options.exclude and (malformed := Patterns(Path.cwd(), options.exclude).malformed):
        raise UsageError(f"{quoted(malformed[0])} is not a valid pattern; write it as in `.gitignore`")


def _require_compatible_flags(options: argparse.Namespace) -> None:
    is_piped = "-" in options.paths or bool(options.stdin_filename)
    if is_piped and options.paths and "-" not in options.paths:
        raise UsageError("`--stdin-filename` needs `-` among the paths")
    if is_piped and options.fix:
        raise UsageError("`--fix` needs files, not standard input")
    if is_piped and options.watch:
        raise UsageError("`--watch` needs files, not standard input")
    if options.update_baseline and not options.baseline:
        raise UsageError("`--update-baseline` needs `--baseline FILE`")
    if options.update_baseline and options.watch:
        raise UsageError("`--watch` would hide every new finding with `--update-baseline`")
    if "" in options.paths:
        raise UsageError("an empty argument is not a path")


def _require_adjustable_code(code: str) -> None:
    if code in NOT_CHECKED:
        raise UsageError(always_an_error(code))
    if code not in adjustable_names():
        message = f"unknown code {quoted(code)}"
        near = nearest(code, adjustable_names())
        raise UsageError(f"{message}; {did_you_mean(near)}" if near else message)


def _flags(options: argparse.Namespace, named: set[Path | None]) -> Flags:
    return Flags(
        settings_file=Path(options.config) if options.config else None,
        named=frozenset(named),
        language=options.language,
        dialect=options.dialect,
        severities=tuple((code, LEVELS[level]) for code, level in options.severities or ()),
        exclude=tuple(map(readable_path, options.exclude)),
        respect_gitignore=options.respect_gitignore,
        error_on_warning=options.error_on_warning,
    )
