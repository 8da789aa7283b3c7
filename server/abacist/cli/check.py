"""`abacist check`."""

import argparse
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from abacist.cli.dialects import require_dialect
from abacist.cli.findings import Finding, Report, finding_about, finding_of
from abacist.cli.formats.human import write_concise, write_full
from abacist.cli.formats.native import write_json
from abacist.cli.terminal import Status, complain
from abacist.languages import ENDINGS, get_language, language_of
from abacist.project.configuration import Configuration
from abacist.project.discovery import Finder
from abacist.project.reading import TooLarge, Unreadable, read_file
from abacist.project.workspace import Workspace
from abacist.semantics import codes
from abacist.semantics.analysis import diagnostics_of
from abacist.semantics.diagnostics import Severity
from abacist.semantics.language import Language, Options

_WRITERS = {"full": write_full, "concise": write_concise, "json": write_json}


def run(options: argparse.Namespace) -> int:
    require_dialect(options.dialect, map(get_language, [options.language] if options.language else ENDINGS))

    def options_for(path: Path | None, language: Language) -> Options:
        return Options(options.dialect if options.dialect in language.dialects else None)

    workspace = Workspace(options_for)
    paths = list(dict.fromkeys(_files(options.paths or ["."], options.language)))
    if not paths:
        complain("found no files to check")
    findings = [
        finding
        for path in paths
        for finding in _check(workspace, path, options.language or language_of(path))
        if options.hints or finding.severity is not Severity.HINT
    ]
    report = Report(len(paths), findings)
    _WRITERS[options.format](report, sys.stdout)
    if any(finding.code in (codes.UNREADABLE_FILE.name, codes.INTERNAL_ERROR.name) for finding in findings):
        return Status.TROUBLE
    return Status.FAULTS if report.count(Severity.ERROR) else Status.CLEAN


def _files(names: list[str], language: str | None) -> Iterator[Path]:
    for path in map(Path, names):
        if not os.path.isdir(path):
            yield path
            continue
        yield from (file for file in Finder(Configuration()).files(path.absolute()) if language in (None, language_of(file)))


def _check(workspace: Workspace, path: Path, language: str | None) -> list[Finding]:
    name = str(path)
    try:
        text = read_file(path).text
    except Unreadable as error:
        code = codes.LIMIT_EXCEEDED if isinstance(error, TooLarge) else codes.UNREADABLE_FILE
        return [finding_about(name, code, f"cannot read this file: {error}")]
    if language is None:
        return [finding_about(name, codes.UNREADABLE_FILE, "its ending names no language; give one with `--language`")]
    file = workspace.open(path, get_language(language), text)
    try:
        return [finding_of(diagnostic, file, name) for diagnostic in diagnostics_of(file)]
    finally:
        workspace.close(file)
