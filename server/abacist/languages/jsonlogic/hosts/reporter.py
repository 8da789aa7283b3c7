"""Decides whether a host's diagnostic can be trusted, before it is reported."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from abacist.languages.jsonlogic import codes as own
from abacist.semantics import codes
from abacist.semantics.diagnostics import Code, Severity
from abacist.semantics.facts import Facts
from abacist.text.spans import Fix, Spanned

_LOOKED_UP_BY_PATH = (
    codes.UNKNOWN_NAME,
    own.UNKNOWN_VARIANT,
    own.DANGLING_REFERENCE,
    codes.UNUSED_NAME,
    own.INVALID_STATE,
    own.MIXED_VARIANTS,
    own.MISPLACED_RULE,
)


class Reporter(NamedTuple):
    facts: Facts
    has_bracket_error: Callable[[], bool]  # Of the whole file. Its paths may then be wrong.
    is_broken: bool = False  # The rule has a syntax error, so it gets no other diagnostic.

    def report(
        self,
        code: Code,
        at: Spanned,
        message: str,
        help: str = "",
        severity: Severity | None = None,
        fix: Fix | None = None,
    ) -> None:
        if self._can_trust(code):
            self.facts.report(code, at, message, help=help, fixes=[fix] if fix else [], severity=severity)

    def report_unknown(
        self, code: Code, at: Spanned, name: str, message: str, known: Iterable[str], severity: Severity | None = None
    ) -> None:
        if self._can_trust(code):
            self.facts.report_unknown(code, at, name, message, known, severity=severity)

    def _can_trust(self, code: Code) -> bool:
        return not self.is_broken and not (code in _LOOKED_UP_BY_PATH and self.has_bracket_error())
