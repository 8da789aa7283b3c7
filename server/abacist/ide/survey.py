"""Finds the places for a rename. Each file is visited once, and only plain data about it is kept."""

from collections.abc import Collection, Hashable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from abacist.ide.navigation import whole_word
from abacist.ide.occurrences import Identities, Origin, Source, Sources, occurrences
from abacist.project.inputs import needs_of
from abacist.semantics.analysis import facts_of
from abacist.semantics.language import full_language
from abacist.semantics.symbols import Definition, SymbolKind
from abacist.semantics.table import Entry
from abacist.text.wording import quoted

_DATA_KINDS = frozenset({SymbolKind.FIELD})  # Data passes from one language to another, but code does not.


class RenameRefused(Exception):
    """Its text tells the user why."""


class Declared(NamedTuple):
    """A definition of the old name."""

    home: Source
    kind: SymbolKind
    is_local: bool  # No other declaration can refer to it.
    obstacle: str  # Why it cannot get the new name, if it cannot.
    likeness: Hashable  # What it shares with its namesakes in modules of the same name. None if there are none.


class Visited(NamedTuple):
    meanings: dict[int, set[Origin | Entry]]  # Of each occurrence of either name, by where it starts.
    old_starts: tuple[int, ...] = ()
    imports: tuple[Path, ...] = ()  # Those on which the meanings rest.
    is_concerned: bool = False
    guesses: frozenset[tuple[int, Origin]] = frozenset()  # The meanings of the old name that are only guessed.


class Survey:
    def __init__(self, sources: Sources, start: Source, old: str, new: str) -> None:
        self.sources, self.start, self.old, self.new = sources, start, old, new
        self.dialect = start.buffer.dialect if start.buffer else None
        self.identities = Identities()
        self.declared: dict[Origin, Declared] = {}
        self.files: dict[Source, Visited] = {}
        self.related: dict[Source, None] = {}  # The files that may see a renamed definition.
        self._holders: dict[Hashable, Source] = {self.identities.of(start): start}  # The files that hold either name.
        self._links: dict[Origin, set[Origin]] = {}
        self._sure_links: dict[Origin, set[Origin]] = {}  # Those that rest on no guess.

    def follow(self, definitions: Iterable[Definition[Any]]) -> list[Origin]:
        """The definitions to rename together, among them these. Two are linked if one word refers to both."""
        first = [self._note(definition, self.start) for definition in definitions]
        self._visit_related(self.start)
        searched: set[Hashable] = set()
        while True:
            origins = _linked(first, self._links)
            shared = (origin for origin in origins if not self.declared[origin].is_local)
            homes = {origin.file: self.declared[origin].home for origin in shared if origin.file not in searched}
            if not homes:
                return origins
            if not searched or not homes.keys() <= self._holders.keys():
                self._find_holders([home.path for home in homes.values() if home.path])
            searched.update(homes)
            self._visit_users(homes)

    def uses(self, origins: Collection[Origin]) -> dict[Source, list[int]]:
        """Where these are defined and used."""
        wanted = set(origins)
        found = {
            source: [start for start in visited.old_starts if not wanted.isdisjoint(visited.meanings[start])]
            for source, visited in self.files.items()
        }
        return {source: starts for source, starts in found.items() if starts}

    def sure_uses(self, asked_at: int) -> dict[Source, list[int]]:
        """As `uses`, without all that a guess ties to the name at `asked_at`, where the user asked for the rename."""
        visited = self.files[self.start]
        asked = [meaning for meaning in visited.meanings[asked_at] if isinstance(meaning, Origin)]
        first = [origin for origin in asked if (asked_at, origin) not in visited.guesses] or asked
        wanted = set(_linked(first, self._sure_links))
        found = {
            source: [
                start
                for start in visited.old_starts
                if (source is self.start and start == asked_at)
                or any((start, origin) not in visited.guesses for origin in wanted & visited.meanings[start])
            ]
            for source, visited in self.files.items()
        }
        return {source: starts for source, starts in found.items() if starts}

    def namesake_guesses(self, origins: Collection[Origin]) -> dict[Source, list[int]]:
        """Where a word is only guessed to mean a namesake of one of these."""
        wanted = {self.declared[origin].likeness for origin in origins if not self.declared[origin].is_local} - {None}
        holders = [source for source in self._holders.values() if wanted and source.language is self.start.language]
        return {
            source: [start for start, origin in self._visit(source).guesses if self.declared[origin].likeness in wanted]
            for source in holders
        }

    def mentions(self, origins: Collection[Origin]) -> dict[Source, list[int]]:
        """Where a word may mean one of these, and is not known to mean anything else."""
        kinds = frozenset(self.declared[origin].kind for origin in origins if not self.declared[origin].is_local)
        found = {
            source: self._mentions_in(source, kinds if source.language is self.start.language else kinds & _DATA_KINDS)
            for source in self._holders.values()
        }
        return {source: starts for source, starts in found.items() if starts}

    def _mentions_in(self, source: Source, kinds: frozenset[SymbolKind]) -> list[int]:
        known = self.files[source].meanings if source in self.files else {}
        if not kinds or all(found.start() in known for found in whole_word(self.old).finditer(source.text)):
            return []
        starts = {
            item.start
            for item in source.language.mentions(source.text)
            if source.text[item.start : item.end] == self.old and item.kinds & kinds
        }
        visited = self._visit(source) if starts else Visited({})
        return sorted(starts - visited.meanings.keys()) if visited.is_concerned else []

    def _find_holders(self, homes: Collection[Path]) -> None:
        holds_old, holds_new = whole_word(self.old).search, whole_word(self.new).search
        for source in self.sources.around(homes):
            if source.buffer is not self.start.buffer and (holds_old(source.text) or holds_new(source.text)):
                first = self._holders.setdefault(self.identities.of(source), source)
                if source.buffer and source.buffer is not first.buffer:  # The editor has it open by two paths.
                    self._holders[source.buffer] = source

    def _visit_users(self, homes: dict[Hashable, Source]) -> None:
        for identity, home in homes.items():
            self._visit_related(self._holders.setdefault(identity, home))
        paths = [home.path for home in homes.values() if home.path]
        for source in self._holders.values():
            is_candidate = source.language is self.start.language and source not in self.related
            if is_candidate and any(self.sources.may_use(source, path) for path in paths):
                self._visit_related(source)

    def _visit_related(self, source: Source) -> None:
        self.related[source] = None
        self._visit(source)

    def _visit(self, source: Source) -> Visited:
        if source not in self.files:
            self.files[source] = self._read(source)
        return self.files[source]

    def _read(self, source: Source) -> Visited:
        file = self.sources.load(source)
        if file is None or file.text != source.text:
            raise RenameRefused(f"{quoted(source.path.name if source.path else '')} changed during the rename.")
        meanings: dict[int, set[Origin | Entry]] = {}
        words: dict[int, set[Origin]] = {}
        sure_words: dict[int, set[Origin]] = {}
        for start, name, meaning, is_guess in occurrences(file, (self.old, self.new)):
            if isinstance(meaning, Entry):
                meanings.setdefault(start, set()).add(meaning)
                continue
            meanings.setdefault(start, set()).add(self.identities.origin(meaning, source))
            if name == self.old:
                origin = self._note(meaning, source)
                words.setdefault(start, set()).add(origin)
                if not is_guess:
                    sure_words.setdefault(start, set()).add(origin)
        _link(words.values(), self._links)
        _link(sure_words.values(), self._sure_links)
        guesses = frozenset(
            (start, origin) for start in words for origin in words[start] - sure_words.get(start, set())
        )
        imports = tuple(need for need in needs_of(file) if isinstance(need, Path))
        return Visited(meanings, tuple(sorted(words)), imports, source.language.is_concerned(file), guesses)

    def _note(self, definition: Definition[Any], reader: Source) -> Origin:
        origin = self.identities.origin(definition, reader)
        if origin not in self.declared:
            file = definition.symbol.unit.file
            home = Source(file.path, full_language(file), file.text) if file.path else reader
            reason = obstacle(definition)
            if not reason and _is_taken(definition, self.new):
                reason = f"The name {quoted(self.new)} is already taken."
            is_local = bool(definition.visible) and not definition.is_shared
            unit = definition.symbol.unit
            likeness = (definition.kind, unit.context) if home.language.has_namesake(unit) else None
            self.declared[origin] = Declared(home, definition.kind, is_local, reason, likeness)
        return origin


def _link(groups: Iterable[set[Origin]], links: dict[Origin, set[Origin]]) -> None:
    for origins in groups:
        for origin in origins if len(origins) > 1 else ():
            links.setdefault(origin, set()).update(origins)


def _linked(first: list[Origin], links: dict[Origin, set[Origin]]) -> list[Origin]:
    found, seen = list(first), set(first)
    for origin in found:
        others = links.get(origin, set()) - seen
        seen |= others
        found += others
    return found


def obstacle(definition: Definition[Any]) -> str:
    """Why a definition can get no other name, if it cannot."""
    file = definition.symbol.unit.file
    if file.is_built_in and file.path:
        return f"{quoted(definition.name)} cannot be renamed, since the built-in {quoted(file.path.stem)} declares it."
    return ""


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
