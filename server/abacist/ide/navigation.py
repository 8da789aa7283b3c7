"""From a name to its definition and its uses."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from abacist.ide.cursor import expressions_around, innermost
from abacist.semantics.analysis import definition_of, facts_of, locate
from abacist.semantics.files import File, Unit
from abacist.semantics.language import full_language
from abacist.semantics.symbols import Definition, Location, Reference, Symbol
from abacist.text.spans import Span, shifted


class Search(Protocol):
    def __call__(self, home: File, word: str) -> Iterable[File]:
        """The files that hold `word` and may see the definitions of `home`, which is among them."""


class Name(NamedTuple):
    """A name in the text, in offsets of the file. In some languages one word refers to several definitions."""

    span: Span
    definitions: list[Definition[Any]]  # What it defines, then what it refers to.


class Use(NamedTuple):
    unit: Unit
    reference: Reference

    @property
    def location(self) -> Location:
        return locate(self.unit, self.reference)


def whole_word(word: str) -> re.Pattern[str]:
    """Matches wherever the word could be a name. The look behind comes last so that the search is for plain text."""
    return re.compile(rf"{re.escape(word)}(?![A-Za-z0-9])(?<![A-Za-z0-9]{re.escape(word)})")


def name_at(file: File, offset: int) -> Name | None:
    """A cursor just past a name still means that name."""
    for place in (offset, offset - 1) if offset else (offset,):
        unit = file.unit_at(place)
        facts = facts_of(unit)
        named: list[Definition[Any] | Reference] = [*facts.definitions.values(), *facts.references]
        if found := innermost(named, place - unit.start):
            span = Span(found.start, found.end)
            if definitions := definitions_at(unit, span):
                return Name(shifted(span, unit.start), definitions)
    return None


def definitions_at(unit: Unit, span: Span) -> list[Definition[Any]]:
    facts = facts_of(unit)
    symbols = [item.symbol for item in facts.definitions.values() if (item.start, item.end) == span]
    symbols += [item.symbol for item in facts.references if (item.start, item.end) == span]
    return [definition for symbol in dict.fromkeys(symbols) if (definition := definition_of(symbol))]


def location_of(definition: Definition[Any]) -> Location:
    return locate(definition.symbol.unit, definition)


def go_to_definition(file: File, offset: int) -> list[Location]:
    if name := name_at(file, offset):
        places = list(dict.fromkeys(map(location_of, name.definitions)))
        return [place for place in places if place != (file, *name.span)] or places
    unit = file.unit_at(offset)
    if jump := innermost(facts_of(unit).jumps, offset - unit.start):
        return list(filter(None, [jump.locate()]))
    link = innermost(facts_of(unit).links, offset - unit.start)
    target = file.load(link.path) if link else None
    return [Location(target, 0, 0)] if target else []


def go_to_type(file: File, offset: int) -> list[Location]:
    unit = file.unit_at(offset)
    name, place = name_at(file, offset), offset - unit.start
    typed = [(item.symbol.unit, item.type) for item in name.definitions] if name else []
    typed += [(unit, item.type) for item in expressions_around(facts_of(unit), Span(place, place))[:1]]
    for holder, type in typed:
        symbol = None if type is None else full_language(file).type_symbol(holder, type)
        if symbol and (definition := definition_of(symbol)):
            return [location_of(definition)]
    return []


def go_to_implementations(file: File, offset: int, search: Search) -> list[Location]:
    """From an interface or one of its members, to what implements it. An implementation leads to itself too."""
    name = name_at(file, offset)
    symbols: list[Symbol] = []
    for definition in name.definitions if name else ():
        links = (link for unit in _units_that_may_use(definition, search) for link in facts_of(unit).implementations)
        symbols += [link.own for link in links if definition.symbol in link]
    return list(dict.fromkeys(location_of(found) for symbol in symbols if (found := definition_of(symbol))))


def uses_of(definition: Definition[Any], search: Search) -> Iterator[Use]:
    for unit in _units_that_may_use(definition, search):
        yield from _uses_in(unit, definition.symbol)


def _units_that_may_use(definition: Definition[Any], search: Search) -> Iterable[Unit]:
    home = definition.symbol.unit
    if definition.visible and not definition.is_shared:
        return [home]
    files, holds_it = search(home.file, definition.name), whole_word(definition.name).search
    return (unit for file in files for unit in file.units if holds_it(unit.text) or unit is home)


def _uses_in(unit: Unit, symbol: Symbol) -> Iterator[Use]:
    found = {
        (item.start, item.end): item
        for item in facts_of(unit).references
        if _is_same_symbol(item.symbol, symbol) and item.start < item.end
    }
    return (Use(unit, found[span]) for span in sorted(found))


def _is_same_symbol(first: Symbol, second: Symbol) -> bool:
    """A file that is also imported through a symbolic link is analysed twice, so each definition has two symbols."""
    one, other = first.unit, second.unit
    if first.key != second.key or one.file is other.file:
        return first == second
    return one.file.host.is_same_file(one.file, other.file) and (one.start, one.text) == (other.start, other.text)


def references(file: File, offset: int, search: Search, *, with_definition: bool = True) -> list[Location]:
    """The definition, then the uses that write, then the others."""
    name = name_at(file, offset)
    found = []
    for definition in name.definitions if name else ():
        if with_definition:
            found.append(location_of(definition))
        found += [use.location for use in sorted(uses_of(definition, search), key=lambda use: not use.reference.writes)]
    return list(dict.fromkeys(found))


def highlights(file: File, offset: int) -> dict[Span, bool]:
    """The places of the name at the cursor in its file, and whether each writes to it."""
    name = name_at(file, offset)
    found = {}
    for definition in name.definitions if name else ():
        for use in uses_of(definition, lambda home, word: [file]):
            found[shifted(use.reference, use.unit.start)] = use.reference.writes
        if definition.symbol.unit.file is file:
            found[shifted(definition, definition.symbol.unit.start)] = True
    return found


def links(file: File) -> Iterator[tuple[Span, Path]]:
    for unit in file.units:
        for link in facts_of(unit).links:
            if target := file.resolve(link.path):
                yield shifted(link, unit.start), target
