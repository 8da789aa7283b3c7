"""What the run of a script shows in the text: a mark after each test, the results of forms, and diagnostics."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from abacist.ide.hints import Hint, HintKind
from abacist.semantics.diagnostics import Code, Diagnostic, Related, finding
from abacist.semantics.files import File
from abacist.semantics.runs import End, ScriptResult, Stop, Test, Verdict
from abacist.semantics.symbols import Location
from abacist.text.interruption import checkpoint
from abacist.text.spans import Span, Spanned, touches
from abacist.text.wording import one_line, quoted, shortened

_MAX_LABEL = 60
_MAX_DETAIL = 1000
_MAX_FRAMES = 20
_RANKS = {None: 0, Verdict.PASSED: 1, Verdict.SKIPPED: 2, Verdict.FAILED: 3}


class Mark(NamedTuple):
    offset: int
    label: str
    in_full: str = ""
    verdict: Verdict | None = None  # None for the result of a form.


def worst_marks(marks: Iterable[Mark]) -> list[Mark]:
    """One for each place. Several scripts may reach the same test."""
    found: dict[int, Mark] = {}
    for mark in sorted(marks, key=lambda mark: -_RANKS[mark.verdict]):
        found.setdefault(mark.offset, mark)
    return list(found.values())


def with_marks(hints: list[Hint], marks: Sequence[Mark], span: Spanned, kinds: Collection[HintKind]) -> list[Hint]:
    """The result of a form counts as a value, and is left out where a constant's value is shown already."""
    if not marks:
        return hints
    valued = {hint.offset for hint in hints if hint.kind is HintKind.VALUE}
    added = [
        Hint(mark.offset, mark.label, in_full=mark.in_full)
        for mark in marks
        if touches(span, mark.offset) and (mark.verdict or (HintKind.VALUE in kinds and mark.offset not in valued))
    ]
    return sorted([*hints, *added], key=lambda hint: hint.offset)


def distinct_tests(result: ScriptResult) -> list[Test]:
    """One for each place. Of a test that is reached several times, the first of its worst outcomes counts."""
    found: dict[Location, Test] = {}
    for test in result.tests:
        checkpoint()
        if _RANKS[test.verdict] > _RANKS[found[test.place].verdict if test.place in found else None]:
            found[test.place] = test
    return list(found.values())


def marks_of(result: ScriptResult) -> Iterator[tuple[File, Mark]]:
    for test in distinct_tests(result):
        yield test.place.file, _test_mark(test)
    for place, text in result.results:
        if text == place.file.text[place.start : place.end]:
            continue
        label = _label(f"= {text}")
        yield place.file, Mark(place.end, label, "" if label == f"= {text}" else shortened(text, _MAX_DETAIL))
    if result.stop:
        place, reason = _outermost_place(result.stop), shortened(result.stop.message, _MAX_DETAIL)
        is_elsewhere = place.file is not result.files[0]
        shown = (result.last_load if is_elsewhere else None) or place
        if result.end is End.UNSUPPORTED:
            yield shown.file, Mark(shown.end, _label(f"○ not run from here: {reason}"), reason, Verdict.SKIPPED)
        elif is_elsewhere:  # The diagnostic is in a file that may not be open.
            yield shown.file, Mark(shown.end, _label(f"✗ ends in this load: {reason}"), reason, Verdict.FAILED)


def failures_of(result: ScriptResult, code: Code) -> Iterator[tuple[File, Diagnostic]]:
    for test in distinct_tests(result):
        if test.verdict is Verdict.FAILED:
            message = f"the test {quoted(test.name)} fails: {shortened(test.message, _MAX_DETAIL)}"
            related = _trace(test.cause) if test.cause else []
            label = "\n".join(_compared(test))
            yield test.place.file, finding(code, test.place, message, label=label, related=related)
    if result.stop and result.end is End.STOPPED:
        place = _outermost_place(result.stop)
        message = f"the script ends here: {shortened(result.stop.message, _MAX_DETAIL)}"
        related = [item for item in _trace(result.stop) if item.place != place]
        yield place.file, finding(code, _first_line(place), message, related=related)


def _test_mark(test: Test) -> Mark:
    if test.verdict is Verdict.PASSED:
        label = "✓ passed"
    elif test.verdict is Verdict.SKIPPED:
        label = f"○ skipped: {test.message}"
    else:
        label = f"✗ {test.message}" if test.got is None else f"✗ got {test.got}"
    in_full = "\n".join([shortened(test.message, _MAX_DETAIL), *_compared(test)])
    return Mark(test.place.end, _label(label), in_full, test.verdict)


def _label(text: str) -> str:
    return shortened(" ".join(text[: _MAX_LABEL * 2].splitlines()), _MAX_LABEL)


def _compared(test: Test) -> list[str]:
    values = (("wanted", test.wanted), ("got", test.got))
    return [f"{word}: {shortened(text, _MAX_DETAIL)}" for word, text in values if text is not None]


def _trace(stop: Stop) -> list[Related]:
    calls = [Related(frame.call, f"{quoted(frame.name)} is called here") for frame in stop.stack[:_MAX_FRAMES]]
    return [Related(stop.place, one_line(shortened(stop.message, _MAX_DETAIL))), *calls]


def _outermost_place(stop: Stop) -> Location:
    """A function that refuses a call is seldom at fault itself."""
    return stop.stack[-1].call if stop.stack else stop.place


def _first_line(place: Location) -> Spanned:
    lines = place.file.lines
    return Span(place.start, min(place.end, lines.line_span(lines.position(place.start).line).end))
