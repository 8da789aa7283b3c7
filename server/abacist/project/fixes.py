"""Decides which fixes may be applied unasked, and turns fixes into edits. For `--fix` and the editor alike."""

from collections.abc import Iterable

from abacist.semantics.analysis import facts_of, in_file_offsets
from abacist.semantics.codes import SYNTAX_ERROR
from abacist.semantics.diagnostics import Diagnostic
from abacist.semantics.files import File, Unit
from abacist.syntax.scanning import start_of_line
from abacist.text.lines import LINE_END, LineIndex
from abacist.text.spans import Edit, Fix, apply_edits, difference

MAX_ROUNDS = 50  # A fix may uncover another, as when it lets a declaration parse.


def edits_of(lines: LineIndex, fixes: Iterable[Fix]) -> list[Edit]:
    """With the file's own line ends."""
    return [edit._replace(text=LINE_END.sub(lines.line_end, edit.text)) for fix in fixes for edit in fix.edits]


def with_trusted_fixes(file: File, diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    """Fixes of syntax stay safe only if, together, they mend all the syntax of the file.

    While a syntax error is left, nobody knows what is code. After a lost quote, the text of a string reads as code.
    """
    has_safe_fix = any(fix.safe for item in diagnostics if item.code is SYNTAX_ERROR for fix in item.fixes)
    if not has_safe_fix or _can_be_mended(file):
        return diagnostics
    return [_with_guesses(item) if item.code is SYNTAX_ERROR else item for item in diagnostics]


def safe_fixes(diagnostics: Iterable[Diagnostic]) -> list[Fix]:
    """The first safe fix of each, except those that overlap an earlier one. These wait for the next round."""
    safe = (next((fix for fix in item.fixes if fix.safe and fix.edits), None) for item in diagnostics)
    chosen: list[Fix] = []
    last = Edit(-1, -1, "")
    for fix in sorted(filter(None, safe), key=lambda fix: min(fix.edits)):
        if _can_follow(last, min(fix.edits)):
            chosen.append(fix)
            last = max(fix.edits)
    return chosen


def _with_guesses(diagnostic: Diagnostic) -> Diagnostic:
    return diagnostic._replace(fixes=tuple(Fix(fix.title, fix.edits) for fix in diagnostic.fixes))


def _can_be_mended(file: File) -> bool:
    """Whether safe fixes leave no syntax error, and keep every comment. They are tried on a copy."""
    if any(_may_hide_quote(unit) for unit in file.units):
        return False
    sound = {unit.text for unit in file.units if not _syntax_errors(unit)}
    copy = File(file.host, file.path, file.language, file.options, file.text)
    try:
        for _ in range(MAX_ROUNDS):
            errors = [item for unit in copy.units if unit.text not in sound for item in _syntax_errors(unit)]
            edits = edits_of(copy.lines, safe_fixes(errors))
            if not edits:
                return not errors and not any(unit.broken for unit in copy.units) and _comments(copy) == _comments(file)
            copy.edit(difference(copy.text, apply_edits(copy.text, edits)))
        return False
    finally:
        copy.forget()


def _may_hide_quote(unit: Unit) -> bool:
    """Whether a line with a syntax error ends in a comment with a lone quote, which may be the end of a string."""
    errors = [item.start for item in facts_of(unit).diagnostics if item.code is SYNTAX_ERROR]
    comments = (span for span in unit.parse.comments if unit.text.count('"', *span) % 2) if errors else ()
    return any(start_of_line(unit.text, start) <= error < start for start, _ in comments for error in errors)


def _syntax_errors(unit: Unit) -> list[Diagnostic]:
    return [in_file_offsets(unit, item) for item in facts_of(unit).diagnostics if item.code is SYNTAX_ERROR]


def _comments(file: File) -> list[str]:
    return [unit.text[start:end] for unit in file.units for start, end in unit.parse.comments]


def _can_follow(earlier: Edit, later: Edit) -> bool:
    if later.start != earlier.end:
        return later.start > earlier.end
    # Two replacements may touch. If an insertion touches another edit, their order is unclear.
    return earlier.start < earlier.end and later.start < later.end
