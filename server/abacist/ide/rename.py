"""Renames a definition and its uses. The rename is tried on a copy first, and refused if any meaning would change."""

from bisect import bisect_right
from collections.abc import Callable, Hashable
from typing import Any

from abacist.ide.navigation import Name, Search, definitions_at, location_of, name_at, uses_of
from abacist.project.workspace import Workspace
from abacist.semantics.analysis import definition_of, diagnostics_of, facts_of
from abacist.semantics.diagnostics import Severity
from abacist.semantics.files import File, Unit
from abacist.semantics.symbols import Definition
from abacist.semantics.table import Entry
from abacist.text.spans import Edit, Span, apply_edits, shifted
from abacist.text.wording import quoted

Edits = dict[File, list[Edit]]
_Moved = Callable[[File, int], tuple[File, int]]


class RenameRefused(Exception):
    """Its text tells the user why."""


def prepare_rename(file: File, offset: int) -> Name:
    name = name_at(file, offset)
    if name is None:
        raise RenameRefused("There is no name here that one of your own files defines.")
    written = file.text[name.span.start : name.span.end]
    for definition in name.definitions:
        if written != definition.name or not _spells(definition.symbol.unit, definition, written):
            raise RenameRefused(f"{quoted(written)} cannot be renamed, since no declaration spells out that name.")
    return name


def rename(workspace: Workspace, file: File, offset: int, new: str, search: Search) -> Edits:
    """`search` must give files of `workspace`."""
    name = prepare_rename(file, offset)
    old = name.definitions[0].name
    if new == old:
        return {}
    if not file.language.is_name(new):
        raise RenameRefused(f"{quoted(new)} is not a name that {file.language.title} allows for a definition.")
    definitions, spans = _linked_definitions(name.definitions, old, search)
    for definition in definitions:
        if _is_taken(definition, new):
            raise RenameRefused(f"The name {quoted(new)} is already taken.")
    edits = {holder: [Edit(*span, new) for span in sorted(found)] for holder, found in spans.items()}
    homes = dict.fromkeys(item.symbol.unit.file for item in definitions if not item.visible)
    other_files = [other for home in homes for word in (old, new) for other in search(home, word)]
    _require_same_meaning(workspace, {**{other: [] for other in other_files}, **edits}, old, new)
    return edits


def _spells(unit: Unit, place: Definition[Any] | Span, name: str) -> bool:
    return unit.text[place.start : place.end] == name


def _linked_definitions(
    first: list[Definition[Any]], name: str, search: Search
) -> tuple[list[Definition[Any]], dict[File, set[Span]]]:
    """The definitions to rename together, and the spans to replace. Two are linked if one word refers to both."""
    definitions = list(first)
    spans: dict[File, set[Span]] = {}
    for definition in definitions:
        places = [(definition.symbol.unit, Span(definition.start, definition.end))]
        places += [(use.unit, Span(use.reference.start, use.reference.end)) for use in uses_of(definition, search)]
        for unit, span in places:
            if _spells(unit, span, name):
                spans.setdefault(unit.file, set()).add(shifted(span, unit.start))
                definitions += [item for item in definitions_at(unit, span) if item not in definitions]
    return definitions, spans


def _is_taken(definition: Definition[Any], new: str) -> bool:
    unit = definition.symbol.unit
    for other in facts_of(unit).definitions.values():
        if other.name == new and _scope(other) == _scope(definition):
            return True
    is_top_level = not definition.visible and not (definition.parent and definition.parent.unit is unit)
    namespaces = [namespace for namespace, name in unit.keys if name == definition.name and is_top_level]
    same_named = [other_unit for namespace in namespaces for other_unit in unit.file.find(namespace, new)]
    others = (other for other_unit in same_named for other in facts_of(other_unit).definitions.values())
    return any(other.name == new and _scope(other) == _scope(definition) for other in others)


def _scope(definition: Definition[Any]) -> Hashable:
    return definition.visible.end if definition.visible else definition.parent


def _require_same_meaning(workspace: Workspace, edits: Edits, old: str, new: str) -> None:
    copies = workspace.copies({file: apply_edits(file.text, found) for file, found in edits.items()})
    ends = {file: [edit.end for edit in found] for file, found in edits.items()}

    def moved(file: File, offset: int) -> tuple[File, int]:
        return copies.get(file, file), offset + (len(new) - len(old)) * bisect_right(ends.get(file, ()), offset)

    for file, copy in copies.items():
        after = _meanings(copy, (old, new), lambda holder, offset: (holder, offset))
        for offset, meaning in _meanings(file, (old, new), moved).items():
            if after.get(offset) != meaning:
                place = _line_phrase(copy, offset)
                raise RenameRefused(
                    f"Renaming {quoted(old)} to {quoted(new)} would change what the name {place} refers to."
                )
        known = {(item.code, moved(file, item.start)[1]) for item in diagnostics_of(file)}
        for item in diagnostics_of(copy):
            if item.severity is not Severity.HINT and (item.code, item.start) not in known:
                place = _line_phrase(copy, item.start)
                raise RenameRefused(
                    f"Renaming {quoted(old)} to {quoted(new)} would cause a fault {place}: {item.message}."
                )


def _meanings(file: File, names: tuple[str, str], moved: _Moved) -> dict[int, set[Hashable]]:
    """What each use of either name stands for, by where the use is after the rename."""
    meanings: dict[int, set[Hashable]] = {}
    for unit in file.units:
        if not any(name in unit.text for name in names):
            continue
        facts = facts_of(unit)
        found: list[tuple[Span, Hashable]] = [
            (Span(call.start, call.end), call.target) for call in facts.calls if isinstance(call.target, Entry)
        ]
        for reference in facts.references:
            if definition := definition_of(reference.symbol):
                home, start = moved(*location_of(definition)[:2])
                found.append((Span(reference.start, reference.end), (home.path, start)))
        for span, meaning in found:
            if unit.text[span.start : span.end] in names:
                meanings.setdefault(moved(file, unit.start + span.start)[1], set()).add(meaning)
    return meanings


def _line_phrase(file: File, offset: int) -> str:
    return f"on line {file.lines.position(offset).line + 1}" + (f" of {file.path.name}" if file.path else "")
