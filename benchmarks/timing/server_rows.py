"""The figures that are taken through the server."""

from collections.abc import Callable, Collection
from itertools import cycle, islice
from statistics import mean, median

from abacist.text.spans import Edit
from benchmarks.timing import typist
from benchmarks.timing.baseline import lark_timer
from benchmarks.timing.editor import Editor, editing
from benchmarks.timing.processes import Failure, Install
from benchmarks.timing.programs import Program, generated, spread
from benchmarks.timing.report import MEGABYTE, Report, megabytes, milliseconds, percentile_95
from benchmarks.timing.round_rows import measure_round
from benchmarks.timing.templates import YAML_FLAGS

ROWS = ("keystroke", "openers", "requests", "round", "fresh", "large", "memory", "flat")
LINES, MANY_LINES, FEW_LINES = 5_000, 50_000, 40

_ROUNDS = 5
_BURST = 100
_FLAT = 1.05  # Of the memory after the first tenth of the work, by which time the allocator has settled.


def measure_generated(report: Report, install: Install, language: str, rows: Collection[str]) -> None:
    program = generated(language, LINES, install.scratch)
    report.heading(f"{language}, {LINES:,} generated lines")
    with editing(install) as editor:
        _open_valid(editor, install, program)
        keystroke = measure_program(report, editor, program, rows)
        if "memory" in rows:
            report.at_most("memory", editor.memory() / MEGABYTE, 100, "after all of the above", " MB")
        if "flat" in rows:
            _flat(report, editor, install, program)
    if language == "jsonlogic" and (yaml_rows := {"keystroke", "openers"}.intersection(rows)):
        report.heading(f"{language} in YAML, {LINES:,} generated lines")
        in_yaml = generated(language, LINES, install.scratch, YAML_FLAGS)
        with editing(install) as editor:
            _open_valid(editor, install, in_yaml)
            measure_program(report, editor, in_yaml, yaml_rows)
    if "large" in rows or "memory" in rows:
        report.heading(f"{language}, {MANY_LINES:,} generated lines")
        _large(report, install, generated(language, MANY_LINES, install.scratch), program, keystroke)


def measure_program(report: Report, editor: Editor, program: Program, rows: Collection[str]) -> float:
    """Gives the median seconds of a keystroke in a body."""
    editor.open(program)  # The first time, the server also loads the language.
    if "fresh" in rows and (lark := lark_timer(program)):
        ratio, detail = _in_turns(lambda: editor.open(program), lark, _ROUNDS * 2 + 1)
        report.at_most("fresh analysis / lark", ratio, 1.2, detail)
    elif "fresh" in rows:
        report.note("fresh analysis / lark", "lark refuses the file")
    fresh = median(editor.open(program) for _ in range(_ROUNDS))
    report.note("fresh analysis", milliseconds(fresh))
    keys = typist.in_bodies(editor, program)
    if not keys:
        raise Failure("there is no number or name to type in")

    def share(measure: str, times: list[float], goal: float) -> None:
        detail = f"{milliseconds(median(times))}, p95 {milliseconds(percentile_95(times))}"
        if editor.lines.line_count >= LINES * 0.9:
            report.at_most(f"{measure} / fresh analysis", median(times) / fresh, goal, detail)
        else:  # The goals are for long files: a short one is little more than the declaration that is edited.
            report.note(measure, detail)

    if "keystroke" in rows:
        share("keystroke in a body", keys, 1 / 25)
        if program.names:
            edits = typist.burst(program, _BURST)
            at_once, in_turn = editor.type(*edits), sum(map(editor.type, edits))
            report.note(f"a burst of {_BURST} keys", f"{milliseconds(at_once)}; one by one, {milliseconds(in_turn)}")
    if "openers" in rows:
        for opener, times in typist.opening(editor, program).items():
            share(f"opening {opener}", times, 1 / 5)
        if program.signatures:
            share("changing a signature", typist.in_signatures(editor, program), 1 / 5)
    if "requests" in rows and program.names:
        for request, times in typist.requests(editor, program).items():
            detail = f"{milliseconds(median(times))}, p95 {milliseconds(percentile_95(times))}"
            report.at_most(f"{request} / keystroke", median(times) / median(keys), 2, detail)
    if "round" in rows:
        measure_round(report, editor, program)
    return median(keys)


def _open_valid(editor: Editor, install: Install, program: Program) -> None:
    """A program with faults would not be checked to the end, and so would flatter every figure."""
    editor.open(generated(program.language, FEW_LINES, install.scratch))
    editor.type(Edit(0, 0, "]"))
    if not editor.answer["items"]:
        raise Failure("the server does not notice a syntax error")
    editor.open(program)
    if faults := editor.answer["items"]:
        raise Failure(f"the generated program has a fault: {faults[0]}")


def _in_turns(first: Callable[[], float], second: Callable[[], float], rounds: int) -> tuple[float, str]:
    """The median ratio of two times, and that round's times. Taking turns cancels drift in the machine's speed."""
    ours, other = sorted(((first(), second()) for _ in range(rounds)), key=lambda pair: pair[0] / pair[1])[rounds // 2]
    return ours / other, f"{milliseconds(ours)} / {milliseconds(other)}"


def _large(report: Report, install: Install, program: Program, usual: Program, keystroke: float) -> None:
    with editing(install) as editor, editing(install) as other:
        _open_valid(editor, install, program)
        keys = typist.in_bodies(editor, program)
        memory = editor.memory()
        other.open(usual)
        ratio, detail = _in_turns(
            lambda: editor.open(program), lambda: mean(other.open(usual) for _ in range(_ROUNDS)), _ROUNDS
        )
    report.at_most(f"fresh analysis / that at {LINES:,}", ratio, 13, detail)
    detail = f"{milliseconds(median(keys))}, p95 {milliseconds(percentile_95(keys))}, worst {milliseconds(max(keys))}"
    report.at_most(f"keystroke in a body / that at {LINES:,}", median(keys) / keystroke, 4, detail)
    report.at_most("memory", memory / MEGABYTE, 400, "after those keystrokes", " MB")


def _flat(report: Report, editor: Editor, install: Install, program: Program) -> None:
    def growth(measure: str, sizes: list[int]) -> None:
        report.at_most(measure, sizes[-1] / sizes[0], _FLAT, f"{megabytes(sizes[0])} to {megabytes(sizes[-1])}")

    # No two edits give the same text, so whatever is kept by text or by name would pile up.
    places, sizes = cycle(spread(program.names, 20)), []
    for tenth in range(10):
        for count, end in enumerate(islice(places, 500), tenth * 500):
            editor.type(Edit(end, end, f"x{count}"))
            editor.type(Edit(end, end + len(f"x{count}"), ""))
        sizes.append(editor.memory())
    growth("memory over 10,000 edits", sizes)

    small, sizes = generated(program.language, FEW_LINES, install.scratch), []
    with editing(install) as other:
        for count in range(1, 1001):
            other.open(small._replace(path=small.path.with_name(f"{count}-{small.path.name}")))
            if count % 100 == 0:
                sizes.append(other.memory())
    growth("memory over 1,000 files opened and closed", sizes)
