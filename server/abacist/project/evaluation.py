"""Evaluates an expression, by checking it as a file of one unit, or as the last unit of a file."""

from pathlib import Path
from typing import Literal, NamedTuple

from abacist.project.configuration import Configuration
from abacist.project.reading import read_file
from abacist.project.workspace import Workspace
from abacist.semantics import codes
from abacist.semantics.analysis import diagnostics_of, facts_of, in_file_offsets
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.diagnostics import Diagnostic, Severity
from abacist.semantics.files import File
from abacist.semantics.language import Language, Options


class Evaluation(NamedTuple):
    file: File
    diagnostics: list[Diagnostic]
    error: Literal["syntax", "type", "runtime", "internal"] | None = None
    message: str = ""
    failure: str = ""  # The implementation's name for a run-time failure.
    type: object = None
    value: object = NO_VALUE
    notes: tuple[str, ...] = ()

    @property
    def text(self) -> str | None:
        return None if self.value is NO_VALUE else self.file.language.show(self.value, self.type)


def evaluate(language: Language, text: str, options: Options) -> Evaluation:
    """Raises BadOption if the type of one of the variables cannot be read."""
    file = Workspace(lambda path, language: options._replace(is_expression=True)).open(None, language, text)
    return _evaluation(file, diagnostics_of(file))


def evaluate_in_file(
    language: Language, text: str, options: Options, path: Path, configuration: Configuration
) -> Evaluation:
    """In the scope at the end of a file, whose `options` these are. It raises Unreadable or BadOption.

    The expression is checked as one more unit of the file. Only its own diagnostics are given.
    """
    own_text = read_file(path).text + "\n"
    options = options._replace(expression_start=len(own_text))

    def options_for(other: Path | None, other_language: Language) -> Options:
        return options if other == path else configuration.options_for(other, other_language)

    # The space makes even an empty expression a unit.
    file = Workspace(options_for, configuration).open(path, language, f"{own_text}{text} ")
    unit = file.units[-1]
    found = [in_file_offsets(unit, diagnostic) for diagnostic in facts_of(unit).diagnostics]
    return _evaluation(file, sorted(found, key=lambda diagnostic: diagnostic.start))


def _evaluation(file: File, diagnostics: list[Diagnostic]) -> Evaluation:
    facts = facts_of(file.units[-1])
    errors = [item for item in diagnostics if item.severity is Severity.ERROR]
    for item in errors:
        if item.code is codes.INTERNAL_ERROR:
            return Evaluation(file, diagnostics, "internal", item.message)
    if faults := [item for item in errors if item.code is not codes.CONSTANT_FAILURE]:
        fault = next((item for item in faults if item.code is codes.SYNTAX_ERROR), faults[0])
        return Evaluation(file, diagnostics, "syntax" if fault.code is codes.SYNTAX_ERROR else "type", fault.message)
    if facts.failure:
        return Evaluation(file, diagnostics, "runtime", facts.failure.message, facts.failure.name)
    if facts.result is None:
        return Evaluation(file, diagnostics, "type", "this is not an expression")
    return Evaluation(file, diagnostics, type=facts.result.type, value=facts.result.value, notes=facts.result.notes)
