"""Checks a table's example inside the files of tests/stand_ins/. docs/testing.md describes the format."""

import re
from pathlib import Path
from typing import NamedTuple

from abacist.languages import ENDINGS
from abacist.semantics.analysis import definition_of, diagnostics_of, facts_of, locate
from abacist.semantics.diagnostics import Severity
from abacist.semantics.files import File
from abacist.semantics.symbols import SymbolKind
from abacist.semantics.table import Entry, Kind
from abacist.text.spans import Edit, Span
from tests.support.files import open_text
from tests.support.spec import cases

STAND_INS = Path(__file__).parent.parent / "stand_ins"

_HOLE = re.compile("«([^»]*)»")
_UNKNOWN_TYPES = ("unknown", "any")
_HOLES_SHOWN = 6


class Hole(NamedTuple):
    """A place for an example. `filler` is the text that stands there otherwise."""

    name: str
    file: File
    start: int
    filler: str


def open_holes(language, dialect, folder):
    """The holes of the language's stand-ins. Their files are written into `folder`."""
    holes = []
    for number, case in enumerate(cases(STAND_INS)):
        *others, main = case.snippets
        if main.language != language:
            continue
        home = folder / str(number)
        for other in others:
            path = home / other.options["file"]
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(other.text, "utf-8")
        path = home / main.options.get("file", f"main{ENDINGS[language][0]}")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(_filled(main.text), "utf-8")
        file = open_text(language, _filled(main.text), dialect, path)
        assert not _errors(file), f"{case.id}: {_errors(file)}"
        for hole in _HOLE.finditer(main.text):
            start = len(_filled(main.text[: hole.start()]))
            holes.append(Hole(f"{case.id}, line {file.lines.position(start).line + 1}", file, start, hole[1]))
    return holes


def misfit(entry, code, holes):
    """None if the example fits one of the holes, or else what is wrong with it where it comes nearest."""
    tried = {}
    for hole in holes:
        faults = _faults_in(hole, entry, code)
        if not faults:
            # The next example is likely to fit here too.
            holes.remove(hole)
            holes.insert(0, hole)
            return None
        tried.setdefault("; ".join(faults), hole.name)
    nearest = sorted(tried, key=lambda said: ("[syntax-error]" in said, said.count("; ")))[:_HOLES_SHOWN]
    return "\n    ".join([f"{code} fits no stand-in", *(f"{tried[said]}: {said}" for said in nearest)])


def _faults_in(hole, entry, code):
    file, span = hole.file, Span(hole.start, hole.start + len(code))
    file.host.edit(file, Edit(hole.start, hole.start + len(hole.filler), code))
    try:
        return _errors(file) or [*_unknown_parts(file, span), *_missing_use(file, span, entry)]
    finally:
        file.host.edit(file, Edit(*span, hole.filler))


def _filled(text):
    return _HOLE.sub(r"\1", text)


def _errors(file):
    """An error that is shown as a warning, because it is not certain to be reached, counts too."""
    return [
        f"[{item.code.name}] {item.message}"
        for item in diagnostics_of(file)
        if Severity.ERROR in (item.severity, item.code.severity)
    ]


def _unknown_parts(file, span):
    """An unknown type fits everything, so it would let any example pass.

    It is allowed for a name that the example declares, an interface's name, and the results of a few calls.
    """
    for unit in file.units:
        facts = facts_of(unit)
        excused = {(call.extent.start, call.extent.end) for call in facts.calls if _may_give_unknown(call)}
        for reference in facts.references:
            declared = definition_of(reference.symbol)
            if declared is None:
                continue
            if declared.kind is SymbolKind.INTERFACE or _is_inside(reference.symbol.unit, declared, file, span):
                excused.add((reference.start, reference.end))
        for part in facts.expressions:
            is_unknown = str(part.type) in _UNKNOWN_TYPES and (part.start, part.end) not in excused
            if is_unknown and _is_inside(unit, part, file, span):
                yield f"the type of `{unit.text[part.start : part.end]}` is unknown"


def _may_give_unknown(call):
    """A built-in may give any value, as Pact's `read-msg` does. The start of a `defpact` never has a type."""
    return isinstance(call.target, Entry) or definition_of(call.target).keyword == "defpact"


def _missing_use(file, span, entry):
    """Many types have a method `size`, so the name alone does not show that the example is about its entry."""
    if entry.kind not in (Kind.FUNCTION, Kind.METHOD):
        return
    for unit in file.units:
        if any(call.target is entry and _is_inside(unit, call, file, span) for call in facts_of(unit).calls):
            return
    yield f"it does not use this `{entry.name}` ({entry.group})"


def _is_inside(unit, part, file, span):
    place = locate(unit, part)
    return place.file is file and span.start <= place.start and place.end <= span.end
