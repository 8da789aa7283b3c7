"""Describes table entries, diagnostic codes and definitions, for hover, completion, `explain` and the docs."""

from collections.abc import Sequence
from typing import Any

from abacist.ide.comments import comment_on
from abacist.ide.markup import Block, Grid, Prose, Source, Text
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.diagnostics import Code
from abacist.semantics.notation import Notation
from abacist.semantics.symbols import Definition
from abacist.semantics.table import Entry, Example, Form, Row
from abacist.text.wording import shortened

_MAX_PLAIN_ROWS = 14  # A longer table has its similar rows merged, so that it fits a hover.
_MAX_CELL = 24
_NARROW_CELL = 10
_HOVER_ROOM = 64
_LIST_ROOM = 44
_ROWS_IN_VIEW = 5
_UNKNOWN = "unknown"  # How every language shows the type that fits everything.
MAX_VALUE = 20_000  # Characters of a value or doc string that are shown.


def headline(entry: Entry) -> str:
    """How an entry is written, in one line."""
    if entry.syntax:
        return entry.syntax
    if len(entry.rows) == 1:
        return entry.signature(entry.rows[0])
    return entry.written(entry.parameters)


def describe_entry(entry: Entry, applied: Row | None = None, *, room: int | None = _HOVER_ROOM) -> list[Block]:
    """All that the table says of an entry, except its headline and examples. `room` is the width of a pop-up."""
    fails = [Prose(f"Fails: {entry.fails}")] if entry.fails else []
    has_table = len(entry.rows) > 1 or (entry.rows and (entry.syntax or entry.rows[0].note))
    table = _table(entry, applied, room) if has_table else []
    # A pop-up shows few lines, so there the table comes first.
    blocks: list[Block] = [Prose(entry.summary), *([*table, *fails] if room else [*fails, *table])]
    if entry.notes:
        blocks.append(Prose(entry.notes))
    if entry.aliases:
        blocks.append(Prose(f"Also written {', '.join(f'`{alias}`' for alias in entry.aliases)}."))
    return blocks


def document_entry(language: Notation, entry: Entry, *, compact: bool = True) -> list[Block]:
    """A `compact` one fits beside a completion list."""
    blocks = [Source(headline(entry), language.id), *describe_entry(entry, room=_LIST_ROOM if compact else None)]
    if entry.examples:
        blocks += [Prose("Examples:")] if compact else []  # Editors leave no gap between two blocks of code.
        blocks.append(Source("\n".join(map(_example, entry.examples)), language.id))
    return blocks


def document_code(code: Code) -> list[Block]:
    default = code.severity if code.enabled else f"{code.severity}, off by default"
    if code.group:
        default = f"{default}, in the group `{code.group}`"
    return [Prose(f"`{code.name}` ({default}): {code.summary}"), Prose(code.explanation)]


def document_definition(language: Notation, definition: Definition[Any], type: object = None) -> list[Block]:
    """`type` is the type at one use, which is shown if the definition has no type."""
    shown = declaration(definition, type)
    blocks: list[Block] = [Source(shown + value_suffix(language, definition.value, definition.type), language.id)]
    if doc := definition.doc or comment_on(definition):
        blocks.append(Text(shortened(doc, MAX_VALUE)))
    return blocks


def declaration(definition: Definition[Any], type: object = None) -> str:
    if definition.signature:
        return definition.signature
    type = type if definition.type is None else definition.type
    parameters = "" if definition.parameters is None else f"({', '.join(definition.parameters)})"
    return f"{definition.keyword} {definition.name}{parameters}{'' if type is None else f': {type}'}".lstrip()


def summary(definition: Definition[Any]) -> str:
    """What goes beside a name in a list: its parameters and type."""
    type = "" if definition.type is None or str(definition.type) == _UNKNOWN else str(definition.type)
    if definition.parameters is None:
        return "" if type == definition.name else type
    parameters = f"({', '.join(definition.parameters)})"
    return f"{parameters} → {type}" if type else parameters


def value_suffix(language: Notation, value: object, type: object) -> str:
    return "" if value is NO_VALUE else f" = {shortened(language.show(value, type), MAX_VALUE)}"


def _table(entry: Entry, applied: Row | None, room: int | None) -> list[Block]:
    grid = _promotion_grid(entry, applied, with_notes=True, cell=_MAX_CELL if room else 0)
    if room is None:
        return [grid]
    remarks: list[Block] = []
    if grid.width > room and grid.head[-1] == "note":
        grid = _promotion_grid(entry, applied, with_notes=False, cell=_MAX_CELL)
        remarks = [Text(f"◀ {applied.note}")] if applied and applied.note else []
    if grid.width > room and room < _HOVER_ROOM:  # Merge fewer rows, so that no line wraps.
        grid = _promotion_grid(entry, applied, with_notes=False, cell=_NARROW_CELL)
    if grid.marked and grid.marked >= _ROWS_IN_VIEW:
        rows = list(grid.rows)
        grid = Grid(grid.head, [rows.pop(grid.marked), *rows], 0)
    return [grid, *remarks]


def _promotion_grid(entry: Entry, applied: Row | None, *, with_notes: bool, cell: int) -> Grid:
    """Similar rows of a long table are merged into cells of at most `cell` characters."""
    count = max(len(row.operands) for row in entry.rows)
    has_notes = with_notes and any(row.note for row in entry.rows)
    head = [*_headings(entry, count), "result"]
    lines = [([*row.operands, *[""] * (count - len(row.operands)), row.result], row == applied) for row in entry.rows]
    if has_notes:
        head.append("note")
        for (cells, _), row in zip(lines, entry.rows, strict=True):
            cells.append(row.note)
    for column in reversed(range(count)):
        if cell and len(lines) > _MAX_PLAIN_ROWS:
            lines = _merged(lines, column, cell)
    marked = next((number for number, (_, is_applied) in enumerate(lines) if is_applied), None)
    return Grid(head, [cells for cells, _ in lines], marked)


def _merged(lines: list[tuple[list[str], bool]], column: int, cell: int) -> list[tuple[list[str], bool]]:
    """Join the lines that differ in one column only."""
    merged: list[tuple[list[str], bool]] = []
    indexes: dict[tuple[str, ...], int] = {}
    for cells, is_applied in lines:
        rest = (*cells[:column], *cells[column + 1 :], "" if cells[column] else "absent")
        index = indexes.get(rest)
        if index is None or len(merged[index][0][column] + cells[column]) + 2 > cell:
            indexes[rest] = len(merged)
            merged.append((list(cells), is_applied))
        else:
            joined, was_applied = merged[index]
            joined[column] += f", {cells[column]}"
            merged[index] = joined, was_applied or is_applied
    return merged


def _headings(entry: Entry, count: int) -> Sequence[str]:
    if entry.form is Form.INFIX and count == 2:
        return "left", "right"
    if len(entry.parameters) >= count:
        return entry.parameters[:count]
    return ["operand"] if count == 1 else [f"operand {number + 1}" for number in range(count)]


def _example(example: Example) -> str:
    given = ", ".join(f"{name}: {type}" for name, type in example.variables)
    return example.code + (f"  ⇒ {example.shows}" if example.shows else "") + (f"  (with {given})" if given else "")
