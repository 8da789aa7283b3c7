"""The diagnostics that the user is shown. The command and the server both use this, so they show the same."""

import os
from pathlib import Path

from abacist.project.codes import EMPTY_FILE, FILE_ENCODING, NOT_CHECKED
from abacist.project.configuration import Configuration
from abacist.project.reading import TooLarge, Unreadable, reason
from abacist.project.suppression import apply_suppressions
from abacist.semantics import codes
from abacist.semantics.analysis import diagnostics_of
from abacist.semantics.crashes import crash_problem
from abacist.semantics.diagnostics import Code, Diagnostic, Severity
from abacist.semantics.files import File
from abacist.semantics.language import full_language
from abacist.text.decoding import Decoded
from abacist.text.spans import covers


def reported(file: File, configuration: Configuration, saved: Decoded | None = None) -> list[Diagnostic]:
    """In the order of the text, hints included. `saved` is the file as it was last read from disk."""
    found = diagnostics_of(file)
    if file.is_read and (not file.text or file.text.isspace()):
        found = [item for item in found if item.code.name in NOT_CHECKED] or [_empty_file(found)]
    elif saved and (fault := file.language.encoding_fault(saved)) and full_language(file).is_concerned(file):
        found = [Diagnostic(0, 0, FILE_ENCODING, FILE_ENCODING.severity, fault), *found]
    severities = configuration.severities_for(file.path, (item.code for item in found))
    unmendable = _warnings_in_copies(file, found)
    shown = []
    for item in apply_suppressions(file, found):
        if unmendable and item in unmendable:
            continue
        if severity := severities.get(item.code.name, item.severity if item.code.enabled else None):
            shown.append(item if severity is item.severity else item._replace(severity=severity))
    return sorted(shown, key=lambda item: (item.start, item.end))


def reported_of_run(file: File, configuration: Configuration, failures: list[Diagnostic]) -> list[Diagnostic]:
    """Settings and comments apply to what a run finds in a file as they do to what a check finds."""
    found = {item.code for item in failures}
    severities = configuration.severities_for(file.path, found)
    shown = (item for item in apply_suppressions(file, failures) if item.code in found)
    graded = ((item, severities.get(item.code.name, item.severity)) for item in shown)
    return [item._replace(severity=severity) for item, severity in graded if severity]


def _warnings_in_copies(file: File, found: list[Diagnostic]) -> set[Diagnostic]:
    """A check that is off by default is not among them, since the user asked for all of its findings."""
    warnings = [item for item in found if item.severity is Severity.WARNING and item.code.enabled]
    copies = list(full_language(file).published_copies(file)) if warnings else []
    return {item for item in warnings if any(covers(copy, item) for copy in copies)}


def unread(path: Path | None, error: Unreadable, configuration: Configuration) -> list[Diagnostic]:
    """What is shown for a source file that could not be read."""
    if not isinstance(error, TooLarge):
        return [_about_file(codes.UNREADABLE_FILE, f"cannot read this file: {error}")]
    found = _about_file(codes.LIMIT_EXCEEDED, f"cannot check this file: {error}")
    severity = configuration.severities_for(path).get(found.code.name, found.severity)
    return [found._replace(severity=severity)] if severity else []


def unlisted(path: Path, error: OSError) -> Diagnostic:
    """What is shown for an error that a `Finder` met."""
    if os.path.isfile(path):
        message = f"cannot read git's list of tracked files: {reason(error)}; `--no-respect-gitignore` needs none"
    else:
        message = f"cannot read this folder: {reason(error)}"
    return _about_file(codes.UNREADABLE_FILE, message)


def crashed(error: Exception) -> Diagnostic:
    """What is shown for a file on which our own code raised an exception."""
    problem = crash_problem(error, "this file")
    if problem.code == codes.INTERNAL_ERROR.name:
        return _about_file(codes.INTERNAL_ERROR, f"{problem.message}; {problem.help}")
    return _about_file(codes.LIMIT_EXCEEDED, problem.message)


def _about_file(code: Code, message: str) -> Diagnostic:
    return Diagnostic(0, 0, code, code.severity, message)


def _empty_file(found: list[Diagnostic]) -> Diagnostic:
    is_refused = any(item.severity is Severity.ERROR for item in found)
    return Diagnostic(0, 0, EMPTY_FILE, Severity.ERROR if is_refused else EMPTY_FILE.severity, "this file is empty")
