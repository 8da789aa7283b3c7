"""The signatures of the call that the cursor is in, and which parameter is being written."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from abacist.ide.comments import comment_on
from abacist.ide.cursor import PLACEHOLDER, in_comment
from abacist.ide.documentation import declaration
from abacist.ide.markup import Block, Prose, Text
from abacist.semantics.analysis import definition_of, facts_of
from abacist.semantics.facts import Call
from abacist.semantics.files import File, Unit
from abacist.semantics.symbols import Definition, RecordLiteral
from abacist.semantics.table import Entry, Form, Row
from abacist.syntax.parser import BRACKETS
from abacist.text.spans import Edit, Span

_BRACKETED = (Form.CALL, Form.METHOD, Form.LIST, Form.OBJECT)
_SLOT = "\0"
_CALL_SYNTAX = re.compile(r"\w+(?:<[^()]*>)?\(([^()]+)\)")
_FIELD_NAME = re.compile(r"%?(\w+)\s*[-+*/:&|]?=")
_NEXT_ARGUMENT = re.compile(r",|[\r\n] *- ")  # In YAML, a dash starts the next.
_REPEATS = ("…", "...")


class Signature(NamedTuple):
    label: str
    parameters: list[Span]  # In the label.
    documentation: list[Block]

    def parameter_for(self, argument: int) -> int:
        """Further arguments go to a last parameter that repeats. Otherwise no parameter has that number."""
        if self.parameters and any(mark in self.label[self.parameters[-1].start :] for mark in _REPEATS):
            return min(argument, len(self.parameters) - 1)
        return argument


class SignatureHelp(NamedTuple):
    signatures: list[Signature]
    active: int
    argument: int
    is_settled: bool = True  # Otherwise the active signature is only the likeliest.


def signature_help(file: File, offset: int) -> SignatureHelp | None:
    unit = file.unit_at(max(offset - 1, 0))
    cursor = offset - unit.start
    if not file.is_read or in_comment(unit, cursor):
        return None
    is_gap = unit.text[:cursor].rstrip()[-1:] in (",", *BRACKETS) or unit.text[cursor - 1 : cursor].isspace()
    if unit.broken and is_gap and "NAME" in file.language.expected(unit.piece, cursor):
        with file.trial(unit, Edit(cursor, cursor, PLACEHOLDER)) as trial:
            if found := _help(trial, cursor):
                return found
    return _help(unit, cursor)


def _help(unit: Unit, cursor: int) -> SignatureHelp | None:
    around = [call for call in facts_of(unit).calls if _is_inside(unit, call, cursor)]
    literals = [each for each in facts_of(unit).record_literals if _is_in_literal(unit, each, cursor)]
    literal = max(literals, key=lambda each: each.start, default=None)
    for call in sorted(around, key=lambda call: -call.end):
        if literal and literal.start >= call.end:
            break
        argument = _argument_at(unit.text, call, cursor)
        if isinstance(call.target, Entry):
            if call.target.form in _BRACKETED and (call.target.rows or call.target.parameters):
                return _of_entry(call.target, call, argument)
            if (signature := _of_syntax(call.target)) and "(" in unit.text[call.end : cursor]:
                return SignatureHelp([signature], 0, argument)
        elif (definition := definition_of(call.target)) and definition.parameters is not None:
            return SignatureHelp([_of_definition(definition)], 0, argument)
    return _of_literal(unit.text, literal, cursor) if literal else None


def _is_in_literal(unit: Unit, literal: RecordLiteral, cursor: int) -> bool:
    if cursor < literal.end:
        return literal.start < cursor
    last = max([literal.start, *(item.end for item in literal.items)])
    return (
        unit.broken
        and "}" not in unit.text[last : literal.end]
        and not unit.text[literal.end : cursor].strip("; \t\r\n")
    )


def _of_literal(text: str, literal: RecordLiteral, cursor: int) -> SignatureHelp:
    """The active field is the one that the item at the cursor names, or else the first that is not yet given."""
    fields = literal.fields()
    names, parameters = list(fields), [f"{name} : {type}" for name, type in fields.items()]
    label, spans = f"{literal.owner} {{ ", []
    for parameter in parameters:
        spans.append(Span(len(label), len(label) + len(parameter)))
        label += f"{parameter}; "
    given = [found[1] if (found := _FIELD_NAME.match(text, item.start)) else "" for item in literal.items]
    place = sum(item.end <= cursor and ";" in text[item.end : cursor] for item in literal.items)
    if place < len(given) and given[place] in fields:
        active = names.index(given[place])
    else:
        free = (index for index, name in enumerate(names) if name not in given)
        active = next(free, len(names)) if any(given) else place
    return SignatureHelp([Signature(label.removesuffix("; ") + " }", spans, [])], 0, active)


def _of_syntax(entry: Entry) -> Signature | None:
    """For a keyword that is written as a call, such as `emit<EVENT>(value)`."""
    found = _CALL_SYNTAX.fullmatch(entry.syntax)
    spans = found and _found_in(entry.syntax, entry.name, found[1].split(", "))
    return Signature(entry.syntax, spans, [Prose(entry.summary)]) if spans else None


def _is_inside(unit: Unit, call: Call, cursor: int) -> bool:
    end = call.extent.end
    if cursor <= call.end or end <= call.end:
        return False
    if cursor < end or (cursor == end and call.start <= call.extent.start + 1 and unit.piece.content is not None):
        return True  # In YAML, a call may have no brackets.
    # A call whose closing bracket is yet to be typed reaches as far as the cursor.
    last = max([call.end, *(argument.end for argument in call.arguments)])
    is_closed = any(closer in unit.text[last:end] for closer in BRACKETS.values())
    return unit.broken and not is_closed and not unit.text[end:cursor].strip(", \t\r\n")


def _argument_at(text: str, call: Call, cursor: int) -> int:
    arguments = [argument for argument in call.arguments if call.end <= argument.start < argument.end]
    # In `(f a b)` white space ends an argument; everywhere else it takes a comma.
    is_list = text.startswith("(", call.extent.start) and not text.startswith("(", call.end)
    passed = [argument for argument in arguments if argument.end < cursor]
    if passed and not is_list and not _NEXT_ARGUMENT.search(text, passed[-1].end, cursor):
        return len(passed) - 1
    return len(passed)


def _of_entry(entry: Entry, call: Call, argument: int) -> SignatureHelp:
    rows = entry.rows or (Row(entry.parameters, ""),)
    receivers = 1 if entry.form is Form.METHOD else 0
    found = [str(type) for type in call.types]

    def fit(row: Row) -> tuple[bool, bool, int]:
        agreeing = sum(wanted == given for wanted, given in zip(row.operands, found, strict=False))
        return len(row.operands) > argument + receivers, row == call.row, agreeing

    signatures = [_of_row(entry, row, receivers) for row in rows]
    return SignatureHelp(signatures, rows.index(max(rows, key=fit)), argument, is_settled=call.row is not None)


def _of_row(entry: Entry, row: Row, receivers: int) -> Signature:
    # Where overloads differ in length, the names may not line up with this row's operands.
    is_named = entry.rows and len(entry.parameters) == len(row.operands) and entry.parameters != row.operands
    operands: Sequence[str] = row.operands
    if is_named:
        colon = ":" if entry.form is Form.LIST else ": "
        named = [f"{name}{colon}{type}" for name, type in zip(entry.parameters, operands, strict=True)]
        operands = [*operands[:receivers], *named[receivers:]]
    label, *gaps = entry.written([_SLOT] * len(operands)).split(_SLOT)
    spans = []
    for operand, gap in zip(operands, gaps, strict=True):
        spans.append(Span(len(label), len(label) + len(operand)))
        label += operand + gap
    documentation: list[Block] = [Prose(entry.summary), *([Text(row.note)] if row.note else [])]
    return Signature(label + (f" → {row.result}" if row.result else ""), spans[receivers:], documentation)


def _of_definition(definition: Definition[Any]) -> Signature:
    parameters = definition.parameters or ()
    label = declaration(definition)
    spans = _found_in(label, definition.name, parameters)
    if spans is None:
        label = f"{definition.name}({', '.join(parameters)})"
        spans = _found_in(label, definition.name, parameters)
    doc = definition.doc or comment_on(definition)
    return Signature(label, spans or [], [Text(doc)] if doc else [])


def _found_in(label: str, name: str, parameters: Sequence[str]) -> list[Span] | None:
    spans = []
    position = label.find("(", label.find(name) + len(name))
    for parameter in parameters:
        start = label.find(parameter, position) if position >= 0 else -1
        if start < 0:
            return None
        position = start + len(parameter)
        spans.append(Span(start, position))
    return spans
