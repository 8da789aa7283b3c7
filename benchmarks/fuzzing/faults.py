"""What must hold of every input, and the search for a smaller input of which it does not."""

import re
import signal
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from abacist.project.workspace import Workspace
from abacist.semantics import codes
from abacist.semantics.analysis import diagnostics_of, facts_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.crashes import crash_problem
from abacist.semantics.files import File
from abacist.semantics.language import Language, Options
from abacist.text.spans import Edit, Spanned, apply_edits
from benchmarks.fuzzing.results import everything

_SECONDS = 2  # Of processor time, so that a busy machine raises no alarm.
_MAX_TRIES = 400
_OVERFLOW = crash_problem(RecursionError()).message


Known = dict[str, list[tuple[object, ...]]]
"""The fresh results of texts, since edits often lead back to one."""


class Fault(NamedTuple):
    kind: str  # The same for two inputs that fail in the same place.
    detail: str = ""


class Case(NamedTuple):
    """A text that is opened and then edited."""

    language: Language
    options: Options
    path: Path | None
    text: str
    edits: tuple[Edit, ...] = ()

    def open(self, text: str) -> File:
        return Workspace(lambda *_: self.options).open(self.path, self.language, text)


class _Hang(BaseException):
    """Not an Exception, which analysis would catch."""


@contextmanager
def time_limit() -> Iterator[None]:
    def interrupt(*_: object) -> None:
        raise _Hang

    usual = signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, _SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, usual)


def guarded(work: Callable[[], Fault | None]) -> Fault | None:
    try:
        with time_limit():
            return work()
    except (Exception, _Hang) as error:
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.name != "interrupt"]
        name = "hang" if isinstance(error, _Hang) else type(error).__name__
        return Fault(f"{name} in {Path(frames[-1].filename).name}:{frames[-1].name}", traceback.format_exc(-6))


def edited(file: File, edit: Edit) -> File:
    assert isinstance(file.host, Workspace)
    file.host.edit(file, edit)
    return file


def fault_of(case: Case, file: File, known: Known) -> Fault | None:
    """What is wrong with a file that edits have led to."""
    if file.text not in known:
        fresh = case.open(file.text)
        if fault := _fresh_fault(fresh):
            return fault
        known[file.text] = everything(fresh)
    for mine, right in zip_longest(everything(file), known[file.text]):
        if mine != right:
            return Fault("incremental results differ", f"edited: {mine}\nfresh:  {right}")
    return None


def _fresh_fault(fresh: File) -> Fault | None:
    for item in diagnostics_of(fresh):
        if item.code is codes.INTERNAL_ERROR or item.message == _OVERFLOW:
            place = re.search(r"\w+ in \S+\d", item.message)
            return Fault(place.group() if place else "endless recursion", item.message)
        spans: list[Spanned] = [item, *(edit for fix in item.fixes for edit in fix.edits)]
        if not all(0 <= span.start <= span.end <= len(fresh.text) for span in spans):
            return Fault(f"{item.code.name} is outside the text", repr(item))
    for unit in fresh.units:
        if (result := facts_of(unit).result) and result.value is not NO_VALUE:
            fresh.language.encode(result.value, result.type)
            fresh.language.source(result.value, result.type)
    return None


def replayed(case: Case) -> Fault | None:
    def replay() -> Fault | None:
        file = case.open(case.text)
        for edit in case.edits:
            everything(file)
            edited(file, edit)
        return fault_of(case, file, {})

    return guarded(replay)


def shrunk(case: Case, fault: Fault) -> Case:
    tries = _MAX_TRIES // (100 if fault.kind.startswith("hang") else 1)

    def fails(other: Case) -> bool:
        nonlocal tries
        tries -= 1
        return tries >= 0 and (found := replayed(other)) is not None and found.kind == fault.kind

    texts = [case.text]
    for edit in case.edits:
        texts.append(apply_edits(texts[-1], [edit]))
    endings = (case._replace(text=texts[first], edits=case.edits[first:]) for first in reversed(range(len(texts))))
    case = next(filter(fails, endings), case)
    size = len(case.text) // 2
    while size and tries > 0:
        for start in reversed(range(0, len(case.text), size)):
            if (smaller := _without(case, start, min(start + size, len(case.text)))) and fails(smaller):
                case = smaller
        size //= 2
    return case


def _without(case: Case, start: int, end: int) -> Case | None:
    """The case with a stretch of its first text taken out, unless an edit touches that."""
    text, edits = case.text[:start] + case.text[end:], []
    for edit in case.edits:
        if edit.start >= end:
            edits.append(Edit(edit.start - (end - start), edit.end - (end - start), edit.text))
        elif edit.end <= start:
            edits.append(edit)
            shift = len(edit.text) - (edit.end - edit.start)
            start, end = start + shift, end + shift
        else:
            return None
    return case._replace(text=text, edits=tuple(edits))
