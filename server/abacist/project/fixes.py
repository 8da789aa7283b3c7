"""Turns fixes into edits of a file, for `--fix` and the editor alike."""

from collections.abc import Iterable

from abacist.semantics.diagnostics import Diagnostic
from abacist.semantics.files import File
from abacist.text.lines import LINE_END
from abacist.text.spans import Edit, Fix


def edits_of(file: File, fixes: Iterable[Fix]) -> list[Edit]:
    """With the file's own line ends."""
    line_end = file.lines.line_end
    return [edit._replace(text=LINE_END.sub(line_end, edit.text)) for fix in fixes for edit in fix.edits]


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


def _can_follow(earlier: Edit, later: Edit) -> bool:
    if later.start != earlier.end:
        return later.start > earlier.end
    # Two replacements may touch. If an insertion touches another edit, their order is unclear.
    return earlier.start < earlier.end and later.start < later.end
