"""The declarations of a file, as a tree and as a list to search."""

import re
import sys
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from abacist.ide.documentation import summary
from abacist.semantics.analysis import facts_of
from abacist.semantics.facts import Landmark
from abacist.semantics.files import File, Unit
from abacist.semantics.queries import query
from abacist.semantics.symbols import Definition, Symbol, SymbolKind
from abacist.text.spans import Span, shifted
from abacist.text.wording import shortened

_MAX_DETAIL = 80
_NEVER = sys.maxsize
_MAX_DEPTH = 30  # Editors read the tree by recursion.


@dataclass(slots=True, eq=False)
class Heading:
    """It is not changed once `outline` has returned it, and is returned again until its unit is checked again.

    A heading that has children in other units, as a module does, is made anew each time.
    """

    unit: Unit
    definition: Definition[Any]
    own_extent: Span  # Counted from the start of the unit. It covers the name and all the children.
    children: list["Heading"] = field(default_factory=list)

    @property
    def name(self) -> Span:
        return shifted(self.definition, self.unit.start)

    @property
    def extent(self) -> Span:
        return shifted(self.own_extent, self.unit.start)

    @property
    def detail(self) -> str:
        return shortened(summary(self.definition), _MAX_DETAIL)


class Listing(NamedTuple):
    """What a search of the workspace knows of a declaration. It holds no file, so files can be freed."""

    name: str
    kind: SymbolKind
    container: str
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class _UnitOutline:
    roots: list[Heading]
    section_ends: list[int]


def outline(file: File) -> list[Heading]:
    families: dict[Symbol, tuple[Heading, list[Heading]]] = {}  # Each root, with its children in later units.
    section_ends: list[int] = []
    for unit in file.units:
        own = _outline_of(unit)
        if own.section_ends:
            section_ends += [unit.start + end for end in own.section_ends]
        for heading in own.roots:
            parent = heading.definition.parent
            if parent and parent in families:
                families[parent][1].append(heading)
            else:
                families[heading.definition.symbol] = heading, []
    return _in_sections([_with_children(*family) for family in families.values()], section_ends)


@query(keep=True)
def _outline_of(unit: Unit) -> _UnitOutline:
    facts = facts_of(unit)
    items = [*facts.definitions.values(), *(_as_definition(unit, landmark) for landmark in facts.landmarks)]
    declared = [(item, item.extent) for item in items if item.extent and item.name.strip()]
    roots: list[Heading] = []
    placed: dict[Symbol | None, tuple[Heading, int]] = {}  # Each with its depth.
    for definition, extent in sorted(declared, key=lambda pair: (pair[1].start, -pair[1].end)):
        heading = Heading(unit, definition, Span(min(extent.start, definition.start), max(extent.end, definition.end)))
        parent, depth = placed.get(definition.parent, (None, 0))
        if parent and depth < _MAX_DEPTH:
            parent.children.append(heading)
            placed[definition.symbol] = heading, depth + 1
        else:
            roots.append(heading)
            placed[definition.symbol] = heading, 0
    for heading, _ in reversed(placed.values()):
        for child in heading.children[-1:]:
            heading.own_extent = Span(heading.own_extent.start, max(heading.own_extent.end, child.own_extent.end))
    return _UnitOutline(roots, sorted(facts.section_ends))


def _with_children(heading: Heading, children: list[Heading], end: int = 0) -> Heading:
    """The heading with more children, widened to cover them and to reach `end`, an offset of the file."""
    if not children and not end:
        return heading
    end = max(heading.extent.end, end, children[-1].extent.end if children else 0)
    extent = Span(heading.own_extent.start, end - heading.unit.start)
    return replace(heading, own_extent=extent, children=[*heading.children, *children])


def _as_definition(unit: Unit, landmark: Landmark) -> Definition[None]:
    start, end, title, kind, extent = landmark
    return Definition(Symbol(unit, f"{kind}@{start}"), title, kind, start, end, None, extent=extent)


def _in_sections(headings: list[Heading], ends: list[int]) -> list[Heading]:
    """Moves each heading into the section that it stands in, and widens each section to its end."""
    starts = [heading.extent.start for heading in headings if heading.definition.kind is SymbolKind.SECTION]
    if not starts:
        return headings
    roots: list[tuple[Heading, list[Heading], int]] = []  # Each with the headings that move into it, and its end.
    limit = 0  # Where the latest section stops.
    for heading in headings:
        start = heading.extent.start
        if heading.definition.kind is SymbolKind.SECTION:
            following, closing = _first_after(starts, start), _first_after(ends, start)
            limit = min(following, closing)
            roots.append((heading, [], closing if closing <= following and closing != _NEVER else 0))
        elif start < limit:
            roots[-1][1].append(heading)
        else:
            roots.append((heading, [], 0))
    return [_with_children(*root) for root in roots]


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
