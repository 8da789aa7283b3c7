"""The declarations of a file, as a tree and as a list to search."""

import re
import sys
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from abacist.ide.documentation import summary
from abacist.semantics.analysis import facts_of
from abacist.semantics.facts import Landmark
from abacist.semantics.files import File, Unit
from abacist.semantics.symbols import Definition, Symbol, SymbolKind
from abacist.text.spans import Span, covers, shifted
from abacist.text.wording import shortened

_MAX_DETAIL = 80
_NEVER = sys.maxsize
_MAX_DEPTH = 30  # Editors read the tree by recursion.


@dataclass(slots=True)
class Heading:
    """In offsets of the file. Its extent covers its name and all its children."""

    definition: Definition[Any]
    name: Span
    extent: Span
    depth: int = 0
    children: list["Heading"] = field(default_factory=list)

    @property
    def detail(self) -> str:
        return shortened(summary(self.definition), _MAX_DETAIL)


class Listing(NamedTuple):
    """What a search of the workspace knows of a declaration. It holds no file, so files can be freed."""

    name: str
    kind: SymbolKind
    container: str
    span: Span


def outline(file: File) -> list[Heading]:
    roots: list[Heading] = []
    headings: dict[Symbol, Heading] = {}
    section_ends: list[int] = []
    for unit in file.units:
        start = unit.start
        facts = facts_of(unit)
        items = [*facts.definitions.values(), *(_as_definition(unit, landmark) for landmark in facts.landmarks)]
        declared = [(item, item.extent) for item in items if item.extent and item.name.strip()]
        section_ends += sorted(start + end for end in facts.section_ends)
        for definition, extent in sorted(declared, key=lambda pair: (pair[1].start, -pair[1].end)):
            whole = Span(start + min(extent.start, definition.start), start + max(extent.end, definition.end))
            heading = Heading(definition, shifted(definition, start), whole)
            parent = headings.get(definition.parent) if definition.parent else None
            if parent and parent.depth < _MAX_DEPTH:
                heading.depth = parent.depth + 1
                parent.children.append(heading)
            else:
                roots.append(heading)
            headings[definition.symbol] = heading
    # A module's members are units of their own, so its extent is widened to cover them.
    for heading in reversed(headings.values()):
        if heading.children and not covers(heading.extent, last := heading.children[-1].extent):
            heading.extent = Span(min(heading.extent.start, last.start), max(heading.extent.end, last.end))
    return _in_sections(roots, section_ends)


def _as_definition(unit: Unit, landmark: Landmark) -> Definition[None]:
    start, end, title, kind, extent = landmark
    return Definition(Symbol(unit, f"{kind}@{start}"), title, kind, start, end, None, extent=extent)


def _in_sections(headings: list[Heading], ends: list[int]) -> list[Heading]:
    """Moves each heading into the section that it stands in, and widens each section to its end."""
    starts = [heading.extent.start for heading in headings if heading.definition.kind is SymbolKind.SECTION]
    roots: list[Heading] = []
    limit = 0  # Where the latest section stops.
    for heading in headings:
        start, end = heading.extent
        if heading.definition.kind is SymbolKind.SECTION:
            following, closing = _first_after(starts, start), _first_after(ends, start)
            limit = min(following, closing)
            heading.extent = Span(start, max(end, closing) if closing <= following and closing != _NEVER else end)
            roots.append(heading)
            section = heading
        elif start < limit:
            section.children.append(heading)
            section.extent = Span(section.extent.start, max(section.extent.end, end))
        else:
            roots.append(heading)
    return roots


def _first_after(offsets: list[int], offset: int) -> int:
    index = bisect_right(offsets, offset)
    return offsets[index] if index < len(offsets) else _NEVER


def listings(file: File) -> Iterator[Listing]:
    pending = [(heading, "") for heading in reversed(outline(file))]
    while pending:
        heading, container = pending.pop()
        name = heading.definition.name
        yield Listing(name, heading.definition.kind, container, heading.name)
        pending += [(child, name) for child in reversed(heading.children)]


def subsequence_pattern(typed: str) -> re.Pattern[str]:
    """Matches the names that have the typed letters in order, as editors do."""
    return re.compile("".join(f"[^{re.escape(letter)}]*+." for letter in typed), re.IGNORECASE)
