"""Quick fixes and refactorings. Their edits are in offsets of the file, with its own line ends."""

import re
from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from abacist.ide.places import expression_at, expressions_around, trimmed
from abacist.project.suppression import suppression_fix
from abacist.semantics.analysis import facts_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.diagnostics import Diagnostic, Severity
from abacist.semantics.files import File, Unit
from abacist.text.spans import Edit, Fix, Span, Spanned, shifted
from abacist.text.wording import quoted

_MAX_SOURCE = 10_000
_MAX_DIAGNOSTICS = 50  # A selection of the whole file would otherwise bury the menu.
_LINE_END = re.compile(r"\r\n?|\n")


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
    here = [item for item in diagnostics if _meet(item, span)][:_MAX_DIAGNOSTICS]
    found = [
        Action(fix.title, ActionKind.QUICK_FIX, _edits(file, fix), item, is_preferred=fix is item.fixes[0])
        for item in here
        for fix in item.fixes
    ]
    suppressions = {fix: item for item in here if (fix := suppression_fix(file, item))}
    return found + [Action(fix.title, ActionKind.QUICK_FIX, fix.edits, item) for fix, item in suppressions.items()]


def fix_all(file: File, diagnostics: Sequence[Diagnostic]) -> list[Action]:
    edits: list[Edit] = []
    for item in diagnostics:
        fix = next((fix for fix in item.fixes if fix.safe), None)
        if fix and not any(_meet(new, old) for new in fix.edits for old in edits):
            edits += _edits(file, fix)
    return [Action("Apply all safe fixes", ActionKind.FIX_ALL, edits)] if edits else []


def refactorings(file: File, selection: Spanned) -> list[Action]:
    span = trimmed(file.text, selection)
    unit = file.unit_at(span.start)
    if unit.broken:
        return []
    inside = shifted(span, -unit.start)
    return [
        Action(title, kind, [Edit(*shifted(edit, unit.start), edit.text)])
        for title, kind, edit in (*_values(unit, inside), *_annotations(unit, inside))
        if _is_harmless(unit, edit)
    ]


def _values(unit: Unit, span: Span) -> Iterator[tuple[str, ActionKind, Edit]]:
    """The selected constant, or the largest around the cursor."""
    facts = facts_of(unit)
    selected = expression_at(facts, span) if span.start < span.end else None
    constants = [item for item in expressions_around(facts, span) if item.value is not NO_VALUE]
    found = selected or max(constants, key=lambda item: item.end - item.start, default=None)
    if found and found.value is not NO_VALUE and not found.is_literal:
        source = unit.file.language.source(found.value, found.type)
        if source and len(source) <= _MAX_SOURCE and source != unit.text[found.start : found.end]:
            # The expression may have been all that parted two words, as in `return(1 + 2)`.
            before = " " * (unit.text[found.start - 1 : found.start].isalnum() and source[0].isalnum())
            after = " " * (unit.text[found.end : found.end + 1].isalnum() and source[-1].isalnum())
            edit = Edit(found.start, found.end, before + source + after)
            yield f"Replace with its value, {quoted(source, 40)}", ActionKind.INLINE, edit


def _annotations(unit: Unit, span: Span) -> Iterator[tuple[str, ActionKind, Edit]]:
    for definition in facts_of(unit).definitions.values():
        if definition.annotation and _meet(definition, span) and (edit := definition.annotation()):
            yield f"Write out the type of {quoted(definition.name)}", ActionKind.REWRITE, edit


def _is_harmless(unit: Unit, edit: Edit) -> bool:
    def faults(checked: Unit) -> int:
        return sum(item.severity is not Severity.HINT for item in facts_of(checked).diagnostics)

    # Both are trials, since a stand-in may be reported as the double of the unit that it stands for.
    with unit.file.trial(unit, Edit(0, 0, "")) as before, unit.file.trial(unit, edit) as after:
        return not after.broken and faults(after) <= faults(before)


def _edits(file: File, fix: Fix) -> list[Edit]:
    return [edit._replace(text=_LINE_END.sub(file.lines.line_end, edit.text)) for edit in fix.edits]


def _meet(first: Spanned, second: Spanned) -> bool:
    return first.start <= second.end and second.start <= first.end
