"""The parts of an expression as an indented list, each with its value: for `eval --trace`, and for "what if"."""

from collections.abc import Iterator

from abacist.semantics.analysis import facts_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.facts import Expression
from abacist.semantics.files import Unit
from abacist.text.spans import covers
from abacist.text.wording import one_line, shortened

_WIDTH = 60


def trace_lines(unit: Unit, whole: Expression) -> Iterator[str]:
    facts = facts_of(unit)
    not_run = {(item.start, item.end) for item in facts.diagnostics if item.code.marks_code_not_run}
    parts = {(item.start, item.end): item for item in facts.expressions if covers(whole, item)}
    around: list[Expression] = []
    shown_to = whole.start  # Nothing is listed inside a literal, or inside a part that did not run.
    for span in sorted(parts, key=lambda span: (span[0], -span[1])):
        part = parts[span]
        if part.start < shown_to:
            continue
        if part.is_literal or span in not_run:
            shown_to = part.end
        if part.is_literal and span not in not_run:
            continue
        while around and not covers(around[-1], part):
            around.pop()
        source = shortened(one_line(unit.text[part.start : min(part.end, part.start + 20 * _WIDTH)]), _WIDTH)
        yield f"{'  ' * len(around)}{source} → {'not run' if span in not_run else _result(unit, part)}"
        around.append(part)


def _result(unit: Unit, part: Expression) -> str:
    if part.inline:
        return part.inline.removeprefix("= ")
    if part.value is NO_VALUE:
        return f"some {part.type}"
    return shortened(unit.file.language.show(part.value, part.type), _WIDTH)
