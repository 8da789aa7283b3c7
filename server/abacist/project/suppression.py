"""Comments that hide a diagnostic: `abacist: ignore[code]` for a line, `abacist: ignore-file[code]` for the file."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from abacist.project.codes import INVALID_SUPPRESSION, NOT_CHECKED, SHARED, UNUSED_SUPPRESSION, code_names
from abacist.semantics.diagnostics import Code, Diagnostic
from abacist.semantics.files import MARKER, File, in_file_order
from abacist.semantics.language import full_language
from abacist.text.spans import Edit, Fix, Span, shifted
from abacist.text.suggestions import suggest_nearest
from abacist.text.wording import quoted

_DIRECTIVE = re.compile(r"abacist:[ \t]*ignore(-file)?(?![\w-])(?:[ \t]*\[([^\]\r\n]*)\])?")
_NAME = re.compile(r"[^\s,]+")
_NOT_SPACE = re.compile(r"\S")


class _Directive(NamedTuple):
    span: Span
    comment: Span
    line: int | None  # The line that it covers, or None for the whole file.
    names: list[tuple[str, Span]]


def apply_suppressions(file: File, diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    """The diagnostics that no comment hides, and those about the comments themselves."""
    directives = list(_directives(file))
    if not directives:
        return diagnostics
    covered = {(directive.line, name) for directive in directives for name, _ in directive.names}
    used: set[tuple[int | None, str]] = set()

    def is_shown(diagnostic: Diagnostic) -> bool:
        name = diagnostic.code.name
        matches = covered & {(file.lines.position(diagnostic.start).line, name), (None, name)}
        used.update(matches)
        return not matches or name in NOT_CHECKED

    shown = list(filter(is_shown, diagnostics))
    is_broken = any(unit.broken for unit in file.reporting)
    faults = [fault for directive in directives for fault in _faults(file, directive, used, is_broken)]
    return shown + list(filter(is_shown, faults))


def suppression_fix(file: File, diagnostic: Diagnostic) -> Fix | None:
    """The edit that hides a diagnostic, if a comment can."""
    unit = file.unit_at(diagnostic.start)
    name, opener = diagnostic.code.name, file.language.line_comment_at(unit.piece, diagnostic.start - unit.start)
    if not opener or name in NOT_CHECKED or diagnostic.code in (INVALID_SUPPRESSION, UNUSED_SUPPRESSION):
        return None
    line = file.lines.position(diagnostic.start).line
    start, end = file.lines.line_span(line)
    text, comment = file.text[start:end], f"{opener} {MARKER} ignore[{name}]"
    if existing := next((item for item in _directives(file) if item.line == line and item.names), None):
        after = existing.names[-1][1].end
        edit = Edit(after, after, f", {name}")
    elif _is_between_tokens(file, end):
        edit = Edit(start + len(text.rstrip()), end, f" {comment}")
    elif _is_between_tokens(file, start):
        edit = Edit(start, start, f"{text[: len(text) - len(text.lstrip())]}{comment}{file.lines.line_end}")
    else:
        return None
    return Fix(f"Ignore `{name}` on this line", (edit,))


def _directives(file: File) -> Iterator[_Directive]:
    text, units = file.text, in_file_order(file.marked)
    code_after: dict[int, int] = {}
    for start in (unit.start + found.start() for unit in units for found in re.finditer(MARKER, unit.text)):
        if (comment := _comment_at(file, start)) and (match := _DIRECTIVE.match(text, start, comment.end)):
            words = _NAME.finditer(text, *match.span(2)) if match.group(2) else ()
            line = None if match.group(1) else _covered_line(file, comment, start, code_after)
            yield _Directive(Span(*match.span()), comment, line, [(word.group(), Span(*word.span())) for word in words])


def _comment_at(file: File, offset: int) -> Span | None:
    unit = file.unit_at(offset)
    start, comments = unit.start, unit.parse.comments
    index = bisect_right(comments, offset - start, key=lambda comment: comment.start) - 1
    return shifted(comments[index], start) if index >= 0 and offset - start < comments[index].end else None


def _covered_line(file: File, comment: Span, offset: int, code_after: dict[int, int]) -> int:
    """A comment that follows code covers its own line. Any other covers the next line of code."""
    line = file.lines.position(offset).line
    if _next_code(file, file.lines.line_span(line).start, code_after) < comment.start:
        return line
    return file.lines.position(_next_code(file, comment.end, code_after)).line


def _next_code(file: File, start: int, code_after: dict[int, int]) -> int:
    """`code_after` remembers the answers, so that a run of comments is passed only once."""
    passed = []
    while start not in code_after:
        found = _NOT_SPACE.search(file.text, start)
        if found and (comment := _comment_at(file, found.start())):
            passed.append(start)
            start = comment.end
        else:
            code_after[start] = found.start() if found else len(file.text)
    code_after.update(dict.fromkeys(passed, code_after[start]))
    return code_after[start]


def _is_between_tokens(file: File, offset: int) -> bool:
    """Whether the edge of a line is outside every string and comment that spans lines."""
    unit, comment = file.unit_at(offset), _comment_at(file, offset)
    if comment and comment.start < offset and file.text[offset : comment.end].strip():
        return False
    node = unit.tree.path_to(offset - unit.start)[-1] if unit.tree else None
    return not (node and node.text and node.start < offset - unit.start < node.end)


def _faults(
    file: File, directive: _Directive, used: set[tuple[int | None, str]], is_broken: bool
) -> Iterator[Diagnostic]:
    if not directive.names:
        advice = "name the codes to hide, as in `abacist: ignore[constant-failure]`"
        yield _diagnostic(INVALID_SUPPRESSION, directive.span, "this comment names no code", advice)
    for name, span in directive.names:
        if name in NOT_CHECKED:
            yield _diagnostic(INVALID_SUPPRESSION, span, f"{quoted(name)} cannot be hidden")
        elif (directive.line, name) in used or name in (UNUSED_SUPPRESSION.name, INVALID_SUPPRESSION.name):
            continue
        elif name not in chain((code.name for code in (*SHARED, *full_language(file).codes)), code_names()):
            suggestion = suggest_nearest(span, name, code_names())
            advice, fix = (suggestion.help, suggestion.fix) if suggestion else ("", None)
            yield _diagnostic(INVALID_SUPPRESSION, span, f"unknown code {quoted(name)}", advice, fix)
        elif not (is_broken and _covers_syntax_error(file, directive)):
            message = f"there is no {quoted(name)} to ignore {'in this file' if directive.line is None else 'here'}"
            fix = Fix("Remove the unused suppression", (_removal(file, directive, span),))
            yield _diagnostic(UNUSED_SUPPRESSION, span, message, fix=fix)


def _covers_syntax_error(file: File, directive: _Directive) -> bool:
    """For a file that has one. A declaration with a syntax error reports nothing else, so comments only seem unused."""
    if directive.line is None:
        return True
    start, end = file.lines.line_span(directive.line)
    return any(unit.broken for unit in file.units[file.unit_at(start).piece.index : file.unit_at(end).piece.index + 1])


def _removal(file: File, directive: _Directive, name: Span) -> Edit:
    spans = [span for _, span in directive.names]
    if len(spans) > 1:
        index = spans.index(name)
        return Edit(spans[index - 1].end, name.end, "") if index else Edit(name.start, spans[1].start, "")
    text, comment, span = file.text, directive.comment, directive.span
    if any(map(str.isalnum, text[comment.start : span.start] + text[span.end : comment.end])):
        return Edit(*span, "")  # Keep the other words of the comment.
    line = file.lines.position(comment.start).line
    start, end = file.lines.line_span(line)
    before = text[start : comment.start].rstrip()
    if not before and end == comment.end and line + 1 < file.lines.line_count:
        return Edit(start, file.lines.line_span(line + 1).start, "")
    return Edit(start + len(before) if end == comment.end else comment.start, comment.end, "")


def _diagnostic(code: Code, at: Span, message: str, advice: str = "", fix: Fix | None = None) -> Diagnostic:
    return Diagnostic(*at, code, code.severity, message, help=(advice,) if advice else (), fixes=(fix,) if fix else ())
