"""A diagnostic is built once and rendered many ways. Checkers never print."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from abacist.semantics.symbols import Location, Symbol, UnitSpan
from abacist.text.spans import Fix, Span, Spanned


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    HINT = "hint"


class Group(StrEnum):
    """Codes whose severity one setting gives. Its name never changes, and is that of no code."""

    SECURITY = "security"
    UNUSED = "unused"


GROUP_SUMMARIES = {
    Group.SECURITY: "Valid code that lets money or control go to the wrong hands.",
    Group.UNUSED: "Definitions that nothing uses.",
}


class Code(NamedTuple):
    """A kind of diagnostic. Its name never changes. The texts are Markdown, for `explain` and the reference page."""

    name: str
    severity: Severity
    summary: str
    explanation: str
    enabled: bool = True  # Otherwise it is reported only where the settings give it a severity.
    fades: bool = False  # Editors grey out the text.
    marks_code_not_run: bool = False  # `eval --trace` says so of the text.
    group: Group | None = None


class Related(NamedTuple):
    """Another place that helps to explain a diagnostic.

    A checker gives a span of its own unit or of another, or a symbol; by the time a feature sees it, it is a location.
    """

    place: Span | UnitSpan | Symbol | Location
    message: str


class Diagnostic(NamedTuple):
    """Its texts are plain, with code between backquotes. The message can stand alone; the label goes under the span."""

    start: int
    end: int
    code: Code
    severity: Severity
    message: str
    label: str = ""
    help: tuple[str, ...] = ()
    fixes: tuple[Fix, ...] = ()
    related: tuple[Related, ...] = ()
    new_name: str = ""  # Renaming the definition at `start` to this mends it. That may change other files.


def finding(
    code: Code,
    at: Spanned,
    message: str,
    *,
    label: str = "",
    help: str | Iterable[str] = (),
    fixes: Iterable[Fix] = (),
    related: Iterable[Related] = (),
    severity: Severity | None = None,
) -> Diagnostic:
    if isinstance(help, str):
        help = [help] if help else []
    severity = severity or code.severity
    return Diagnostic(at.start, at.end, code, severity, message, label, tuple(help), tuple(fixes), tuple(related))
