"""Renames a definition and its uses, and finds the places that may mean it too.

The rename is tried on a copy first, and refused if any meaning would change.
"""

from bisect import bisect_left
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from abacist.ide.navigation import Name, name_at, whole_word
from abacist.ide.occurrences import Origin, Source, Sources, occurrences
from abacist.ide.survey import RenameRefused, Survey, obstacle
from abacist.project.workspace import Workspace
from abacist.semantics.analysis import diagnostics_of
from abacist.semantics.diagnostics import Severity
from abacist.semantics.files import File
from abacist.semantics.language import full_language
from abacist.semantics.table import Entry
from abacist.text.spans import Edit, apply_edits
from abacist.text.wording import quoted

__all__ = ["RenameRefused", "Renaming", "prepare_rename", "rename"]

_ALWAYS_TRIED = 200  # Of further files, only those are tried on the copy in which a meaning could change.

_Places = Mapping[Source, Sequence[int]]  # Where the old name starts, in order.


class Renaming(NamedTuple):
    old: str
    sure: dict[Source, list[Edit]]
    unsure: dict[Source, list[Edit]]  # Strings, guesses and the like, which only the author can judge.


def prepare_rename(file: File, offset: int) -> Name:
    name = name_at(file, offset)
    if name is None:
        raise RenameRefused("There is no name here that one of your own files defines.")
    written = file.text[name.span.start : name.span.end]
    for definition in name.definitions:
        if written != definition.name or definition.symbol.unit.text[definition.start : definition.end] != written:
            raise RenameRefused(f"{quoted(written)} cannot be renamed, since no declaration spells out that name.")
        if reason := obstacle(definition):
            raise RenameRefused(reason)
    return name


def rename(workspace: Workspace, file: File, offset: int, new: str, sources: Sources) -> Renaming:
    """`sources` must load files into `workspace`."""
    name = prepare_rename(file, offset)
    old = name.definitions[0].name
    if new == old:
        return Renaming(old, {}, {})
    if not file.language.is_name(new):
        raise RenameRefused(f"{quoted(new)} is not a name that {file.language.title} allows for a definition.")
    survey = Survey(sources, Source(file.path, full_language(file), file.text, file), old, new)
    origins = survey.follow(name.definitions)
    for origin in origins:
        if reason := survey.declared[origin].obstacle:
            raise RenameRefused(reason)
    uses, mentions = survey.uses(origins), survey.mentions(origins)
    tried = _worth_trying(workspace, survey, uses, origins)
    try:
        _Trial(workspace, survey, uses).run(tried)
    except RenameRefused as refusal:
        if not _works_with(workspace, survey, uses, mentions, tried):
            raise refusal from None
    sure = survey.sure_uses(name.span.start)
    unsure = _without(_joined(uses, mentions, survey.namesake_guesses(origins)), sure)
    return Renaming(old, _edits(sure, old, new), _edits(unsure, old, new))


def _joined(*groups: _Places) -> _Places:
    starts: dict[Source, set[int]] = {}
    for places in groups:
        for source, found in places.items():
            starts.setdefault(source, set()).update(found)
    return {source: sorted(found) for source, found in starts.items()}


def _without(places: _Places, others: _Places) -> _Places:
    left = {source: sorted(set(starts).difference(others.get(source, ()))) for source, starts in places.items()}
    return {source: starts for source, starts in left.items() if starts}


def _edits(places: _Places, old: str, new: str) -> dict[Source, list[Edit]]:
    return {source: [Edit(start, start + len(old), new) for start in starts] for source, starts in places.items()}


def _works_with(workspace: Workspace, survey: Survey, sure: _Places, unsure: _Places, tried: list[Source]) -> bool:
    """A fault that the unsure edits mend is no reason to refuse."""
    if unsure:
        with suppress(RenameRefused):
            _Trial(workspace, survey, _joined(sure, unsure)).run(tried)
            return True
    return False


def _worth_trying(workspace: Workspace, survey: Survey, sure: _Places, origins: Iterable[Origin]) -> list[Source]:
    """No meaning changes in a file that loses the old name wholly, if neither it nor its imports have the new one."""
    holds_old, holds_new = whole_word(survey.old).findall, whole_word(survey.new).search
    language, homes = survey.start.language, {origin.file for origin in origins}
    words = [*language.parser.tables.literals, *(entry.name for entry in language.table(survey.dialect))]
    is_word_of_language = any(map(holds_new, words))

    @cache
    def imports_new(path: Path) -> bool:
        return bool(holds_new(workspace.read(path) or ""))

    def may_change(source: Source) -> bool:
        return (
            survey.identities.of(source) in homes
            or len(holds_old(source.text)) > len(sure.get(source, ()))
            or bool(holds_new(source.text))
            or any(map(imports_new, survey.files[source].imports))
        )

    return [
        source
        for place, source in enumerate(survey.related)
        if place < _ALWAYS_TRIED or is_word_of_language or may_change(source)
    ]


class _Trial:
    """The files after the rename, in a workspace of their own. They are checked one at a time."""

    def __init__(self, workspace: Workspace, survey: Survey, places: _Places) -> None:
        self._survey = survey
        self._starts = {survey.identities.of(source): starts for source, starts in places.items()}
        edits = _edits(places, survey.old, survey.new)
        self._texts = {source: apply_edits(source.text, found) for source, found in edits.items()}
        self._workspace = workspace.with_texts({item.path: text for item, text in self._texts.items() if item.path})

    def run(self, sources: Iterable[Source]) -> None:
        previous = None
        for source in sources:
            is_stated = bool(source.buffer and source.buffer.options.is_stated)
            text = self._texts.get(source, source.text)
            copy = self._workspace.open(source.path, source.language, text, is_stated=is_stated)
            self._require_same_meanings(source, copy)
            self._require_no_new_fault(source, copy)
            if previous:  # It is closed only now, so that what both import stays loaded.
                self._workspace.close(previous)
            previous = copy

    def _moved(self, file: Hashable, offset: int) -> int:
        growth = len(self._survey.new) - len(self._survey.old)
        return offset + growth * bisect_left(self._starts.get(file, ()), offset)

    def _require_same_meanings(self, source: Source, copy: File) -> None:
        survey, after = self._survey, dict[int, set[Origin | Entry]]()
        for start, _, meaning, _ in occurrences(copy, (survey.old, survey.new)):
            after.setdefault(start, set()).add(
                meaning if isinstance(meaning, Entry) else survey.identities.origin(meaning, source)
            )
        for start, meanings in survey.files[source].meanings.items():
            wanted = {
                item._replace(offset=self._moved(*item)) if isinstance(item, Origin) else item for item in meanings
            }
            offset = self._moved(survey.identities.of(source), start)
            if after.get(offset) != wanted:
                raise self._refusal(f"change what the name {_line_phrase(copy, offset)} refers to")

    def _require_no_new_fault(self, source: Source, copy: File) -> None:
        faults = [item for item in diagnostics_of(copy) if item.severity is not Severity.HINT]
        original = self._survey.sources.load(source) if faults else None
        identity = self._survey.identities.of(source)
        known = (
            {(item.code, self._moved(identity, item.start)) for item in diagnostics_of(original)} if original else ()
        )
        for item in faults:
            if (item.code, item.start) not in known:
                raise self._refusal(f"cause a fault {_line_phrase(copy, item.start)}: {item.message}")

    def _refusal(self, effect: str) -> RenameRefused:
        return RenameRefused(f"Renaming {quoted(self._survey.old)} to {quoted(self._survey.new)} would {effect}.")


def _line_phrase(file: File, offset: int) -> str:
    return f"on line {file.lines.position(offset).line + 1}" + (f" of {file.path.name}" if file.path else "")
