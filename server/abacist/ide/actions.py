"""Quick fixes and refactorings. Their edits are in offsets of the file, with its own line ends."""

from collections import Counter
from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from abacist.ide.cursor import expression_at, expressions_around, trimmed
from abacist.project.fixes import edits_of, safe_fixes, with_trusted_fixes
from abacist.project.suppression import suppression_fix
from abacist.semantics import codes
from abacist.semantics.analysis import facts_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.diagnostics import Diagnostic, Severity
from abacist.semantics.files import File, Unit
from abacist.text.spans import Edit, Fix, Span, Spanned, apply_edits, meet, shifted, shifted_edit
from abacist.text.wording import quoted

# These faults hide other faults. So if new diagnostics appear after each fix for one, all are still offered.
HIDING_FAULTS = (codes.SYNTAX_ERROR, codes.UNKNOWN_NAME, codes.UNKNOWN_TYPE, codes.UNKNOWN_MEMBER)

_MAX_SOURCE = 10_000
_MAX_CHOICES = 20  # Keeps the menu short when the whole file is selected.


class ActionKind(StrEnum):
    QUICK_FIX = "quickfix"
    INLINE = "refactor.inline"
    REWRITE = "refactor.rewrite"
    FIX_ALL = "source.fixAll"


class Action(NamedTuple):
    title: str
    kind: ActionKind
    edits: Sequence[Edit]
    diagnostic: Diagnostic | None = None
    is_preferred: bool = False


def quick_fixes(file: File, span: Spanned, diagnostics: Sequence[Diagnostic]) -> list[Action]:
    """The fixes of the diagnostics that touch a span, then the comments that would suppress them."""
    here = with_trusted_fixes(file, [item for item in diagnostics if meet(item, span)][:_MAX_CHOICES])
    found = [
        Action(fix.title, ActionKind.QUICK_FIX, edits_of(file.lines, [fix]), item, fix.is_preferred)
        for item in here
        for fix in _working_fixes(file, item)
    ]
    hidable = [item for item in here if item.code is not codes.SYNTAX_ERROR]
    suppressions = {fix: item for item in hidable if (fix := suppression_fix(file, item))}
    return found + [Action(fix.title, ActionKind.QUICK_FIX, fix.edits, item) for fix, item in suppressions.items()]


def fix_all(file: File, diagnostics: Sequence[Diagnostic]) -> list[Action]:
    edits = edits_of(file.lines, safe_fixes(with_trusted_fixes(file, list(diagnostics))))
    return [Action("Apply all safe fixes", ActionKind.FIX_ALL, edits)] if edits else []


def refactorings(file: File, selection: Spanned) -> list[Action]:
    span = trimmed(file.text, selection)
    unit = file.unit_at(span.start)
    if unit.broken:
        return []
    inside = shifted(span, -unit.start)
    found = [
        Action(title, kind, [shifted_edit(edit, unit.start)])
        for title, kind, edit in (*_values(unit, inside), *_annotations(unit, inside))
    ]
    return [action for action in found[:_MAX_CHOICES] if _adds_no_fault(file, action.edits)]


def _values(unit: Unit, span: Span) -> Iterator[tuple[str, ActionKind, Edit]]:
    """The selected constant, or the largest around the cursor."""
    facts = facts_of(unit)
    selected = expression_at(facts, span) if span.start < span.end else None
    constants = [item for item in expressions_around(facts, span) if item.value is not NO_VALUE]
    found = selected or max(constants, key=lambda item: item.end - item.start, default=None)
    if found and found.value is not NO_VALUE and not found.is_literal:
        source = unit.file.language.source(found.value, found.type)
        if source and len(source) <= _MAX_SOURCE and source != unit.text[found.start : found.end]:
            edit = Edit(found.start, found.end, _spaced(source, unit.text, found))
            yield f"Replace with its value, {quoted(source, 40)}", ActionKind.INLINE, edit


def _spaced(new: str, text: str, old: Spanned) -> str:
    """Adds a space where the new text would join the word beside it, as in `return(1 + 2)`."""
    if text[old.start - 1 : old.start].isalnum() and new[0].isalnum():
        new = f" {new}"
    if text[old.end : old.end + 1].isalnum() and new[-1].isalnum():
        new = f"{new} "
    return new


def _annotations(unit: Unit, span: Span) -> Iterator[tuple[str, ActionKind, Edit]]:
    for definition in facts_of(unit).definitions.values():
        if definition.annotation and meet(definition, span) and (edit := definition.annotation()):
            yield f"Write out the type of {quoted(definition.name)}", ActionKind.REWRITE, edit


def _working_fixes(file: File, diagnostic: Diagnostic) -> list[Fix]:
    working = [fix for fix in diagnostic.fixes if _adds_no_fault(file, fix.edits)]
    return working or (list(diagnostic.fixes) if diagnostic.code in HIDING_FAULTS else [])


def _adds_no_fault(file: File, edits: Sequence[Edit]) -> bool:
    """Only the edited declaration is checked."""
    unit = file.unit_at(min((edit.start for edit in edits), default=0))
    inside = [shifted_edit(edit, -unit.start) for edit in edits]
    if any(edit.end > len(unit.text) for edit in inside):
        return True
    if file.is_one_declaration(unit, unit.text) and not file.is_one_declaration(unit, apply_edits(unit.text, inside)):
        return True  # The fix adds declarations.

    def faults(text: str) -> Counter[str]:
        with file.trial(unit, Edit(0, len(unit.text), text)) as trial:
            found = facts_of(trial).diagnostics
        return Counter(item.code.name for item in found if item.severity is not Severity.HINT and item.code.enabled)

    # The old text is checked as a trial too, because a trial may be reported as a duplicate of the real unit.
    return not faults(apply_edits(unit.text, inside)) - faults(unit.text)
