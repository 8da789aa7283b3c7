"""Describes table entries, diagnostic codes and definitions, for hover, completion, `explain` and the docs."""

from collections.abc import Sequence
from typing import Any

from abacist.ide.comments import comment_on
from abacist.ide.markup import Block, Grid, Prose, Source, Text
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.diagnostics import Code
from abacist.semantics.notation import ROUNDED, Notation
from abacist.semantics.symbols import Definition
from abacist.semantics.table import Entry, Example, Form, Row
from abacist.text.wording import shortened

_SHORT_TABLE = 4  # Rows in a pop-up. `explain` has the others.
_HOVER_ROOM = 64
_LIST_ROOM = 44
_UNKNOWN = "unknown"  # How every language shows the type that fits everything.
MAX_VALUE = 20_000  # Characters of a value or doc string that are shown.


def headline(entry: Entry) -> str:
    """How an entry is written, in one line."""
    if entry.syntax:
        return entry.syntax
    if len(entry.rows) == 1:
        return entry.signature(entry.rows[0])
    return entry.written(entry.parameters)


def describe_risk(entry: Entry, applied: Row | None) -> list[Block]:
    """How the row that applied can fail, or that it cannot. With no row, how any of them can."""
    risk = entry.risk(applied)
    if risk is None:
        return [Prose(f"Fails: {entry.fails}")] if entry.fails else []
    fails, warning = risk
    paragraphs = [f"Fails: {fails}", warning] if fails else [f"Cannot fail. {warning}".rstrip()]
    return [Prose(text) for text in paragraphs if text]


def describe_use(entry: Entry, applied: Row | None, operands: Sequence[str]) -> list[Block]:
    """What hover says after the answer: the summary, and the rows nearest to these operands."""
    blocks: list[Block] = [Prose(entry.summary), *_short_table(entry, applied, operands, _HOVER_ROOM)]
    risk = entry.risk(applied)
    if entry.notes and len(entry.rows) <= _SHORT_TABLE and not (risk and risk.warning):
        blocks.append(Prose(entry.notes))
    return blocks


def document_entry(language: Notation, entry: Entry, *, compact: bool = True) -> list[Block]:
    """All that the table says of an entry. A `compact` one fits beside a completion list."""
    blocks: list[Block] = [Source(headline(entry), language.id), Prose(entry.summary), *describe_risk(entry, None)]
    if compact:
        blocks += _short_table(entry, None, (), _LIST_ROOM)
    elif _has_table(entry):
        blocks.append(_with_failures(_grid(entry, entry.rows, None, with_notes=True), entry))
    if entry.notes:
        blocks.append(Prose(entry.notes))
    if entry.aliases:
        opening = "Related words:" if entry.form is Form.WORD else "Also written"
        blocks.append(Prose(f"{opening} {', '.join(f'`{alias}`' for alias in entry.aliases)}."))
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
    if value is NO_VALUE:
        return ""
    text, remark = language.readable(value, type)
    return f" {equated(shortened(text, MAX_VALUE))}" + (f" ({shortened(remark, MAX_VALUE)})" if remark else "")


def equated(value: str) -> str:
    """A value with the sign that goes before it: `= 0.25`, or `≈ 0.333333`."""
    return f"{ROUNDED} {value.removeprefix(ROUNDED)}" if value.startswith(ROUNDED) else f"= {value}"


def _has_table(entry: Entry) -> bool:
    return len(entry.rows) > 1 or any(entry.syntax or row.note for row in entry.rows)


def _short_table(entry: Entry, applied: Row | None, operands: Sequence[str], room: int) -> list[Block]:
    """`room` is the width of the pop-up."""
    if not _has_table(entry):
        return []
    rows = entry.rows if len(entry.rows) <= _SHORT_TABLE else _nearest_rows(entry, applied, operands)
    grid = _grid(entry, rows, applied, with_notes=True)
    remarks: list[Block] = []
    if grid.width > room and grid.head[-1] == "note":
        grid = _grid(entry, rows, applied, with_notes=False)
        remarks = [Text(f"◀ {applied.note}")] if applied and applied.note else []
    if len(rows) < len(entry.rows):
        remarks.append(Prose(f"`explain` shows all {len(entry.rows)} rows."))
    return [grid, *remarks]


def _nearest_rows(entry: Entry, applied: Row | None, operands: Sequence[str]) -> list[Row]:
    """The row that applied, and then those that share most operands with it. Rows that convert nothing come first."""

    def distance(row: Row) -> tuple[bool, int, bool]:
        shared = sum(wanted == found for wanted, found in zip(row.operands, operands, strict=False))
        return row != applied, -shared, bool(row.note)

    return sorted(entry.rows, key=distance)[:_SHORT_TABLE]


def _grid(entry: Entry, rows: Sequence[Row], applied: Row | None, *, with_notes: bool) -> Grid:
    count = max(len(row.operands) for row in rows)
    head = [*_headings(entry, count), "result"]
    lines = [[*row.operands, *[""] * (count - len(row.operands)), row.result] for row in rows]
    if with_notes and any(row.note for row in rows):
        head.append("note")
        lines = [[*cells, row.note] for cells, row in zip(lines, rows, strict=True)]
    return Grid(head, lines, rows.index(applied) if applied in rows else None, code_columns=count + 1)


def _with_failures(grid: Grid, entry: Entry) -> Grid:
    """The whole table, with a column that says which rows can fail, if only some can."""
    answers = ["yes" if risk.fails else "no" for risk in map(entry.risk, entry.rows) if risk]
    if len(answers) < len(entry.rows) or len(set(answers)) < 2:
        return grid
    rows = [[*cells, answer] for cells, answer in zip(grid.rows, answers, strict=True)]
    return grid._replace(head=[*grid.head, "can fail"], rows=rows)


def _headings(entry: Entry, count: int) -> Sequence[str]:
    if entry.form is Form.INFIX and count == 2:
        return "left", "right"
    if len(entry.parameters) >= count:
        return entry.parameters[:count]
    return ["operand"] if count == 1 else [f"operand {number + 1}" for number in range(count)]


def _example(example: Example) -> str:
    given = ", ".join(f"{name}: {type}" for name, type in example.variables)
    return example.code + (f"  ⇒ {example.shows}" if example.shows else "") + (f"  (with {given})" if given else "")
