"""Semantic tokens. The tokens of each declaration are encoded once, and then joined for the file."""

import itertools
import re
from array import array
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

from lsprotocol import types

from abacist.ide.colouring import Trait, Word, words
from abacist.ide.cursor import units_in
from abacist.ide.tokens import Lexical
from abacist.lsp.endpoint import Server
from abacist.lsp.inbox import Json
from abacist.lsp.session import Session
from abacist.semantics.files import File, Unit
from abacist.semantics.queries import query
from abacist.semantics.symbols import SymbolKind
from abacist.semantics.table import Kind
from abacist.text.lines import Encoding, line_starts, width
from abacist.text.spans import common_prefix

_Type = types.SemanticTokenTypes
_TYPES: dict[str, str] = {
    Kind.OPERATOR: _Type.Operator.value,
    Lexical.COMMENT: _Type.Comment.value,
    Lexical.NUMBER: _Type.Number.value,
    Lexical.STRING: _Type.String.value,
    # The other kinds of table entries have the same names as these.
    SymbolKind.CONSTANT: _Type.Variable.value,
    SymbolKind.CONSTRUCTOR: _Type.EnumMember.value,
    SymbolKind.ENUM: _Type.Enum.value,
    SymbolKind.EVENT: _Type.Event.value,
    SymbolKind.FIELD: _Type.Property.value,
    SymbolKind.FUNCTION: _Type.Function.value,
    SymbolKind.INTERFACE: _Type.Interface.value,
    SymbolKind.KEYWORD: _Type.Keyword.value,
    SymbolKind.METHOD: _Type.Method.value,
    SymbolKind.MODULE: _Type.Namespace.value,
    SymbolKind.PARAMETER: _Type.Parameter.value,
    SymbolKind.RECORD: _Type.Struct.value,
    SymbolKind.TABLE: _Type.Class.value,
    SymbolKind.TYPE: _Type.Type.value,
    SymbolKind.VARIABLE: _Type.Variable.value,
}
_MODIFIERS = {
    Trait.DECLARATION: "declaration",
    Trait.READ_ONLY: "readonly",
    Trait.ASSIGNED: "modification",
    Trait.BUILT_IN: "defaultLibrary",
}
LEGEND = types.SemanticTokensLegend(sorted(set(_TYPES.values())), [_MODIFIERS[trait] for trait in Trait])
_NUMBERS = {role: LEGEND.token_types.index(name) for role, name in _TYPES.items()}
_LINE = re.compile(r"[^\r\n]+")
_FIELDS = 5  # The protocol gives each token five numbers.


class _Encoded(NamedTuple):
    """A unit's tokens in the protocol's encoding, with positions counted from the start of the unit."""

    numbers: "array[int]"
    last_line: int
    last_column: int


def add_to(server: Server) -> None:
    sent: WeakKeyDictionary[File, tuple[str, array[int]]] = WeakKeyDictionary()
    versions = itertools.count()

    def whole(
        session: Session, file: File, params: types.SemanticTokensParams | types.SemanticTokensDeltaParams
    ) -> Json:
        version, numbers = str(next(versions)), _joined(session, file, file.units)
        known, before = sent.get(file, ("", numbers))
        sent[file] = version, numbers
        if known and isinstance(params, types.SemanticTokensDeltaParams) and params.previous_result_id == known:
            return {"resultId": version, "edits": _edits(before, numbers)}
        return {"resultId": version, "data": numbers.tolist()}

    def part(session: Session, file: File, params: types.SemanticTokensRangeParams) -> Json:
        return {"data": _joined(session, file, units_in(file, session.documents.span(file, params.range))).tolist()}

    server.on_document(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, whole, LEGEND)
    server.on_document(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL_DELTA, whole, LEGEND)
    server.on_document(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, part, LEGEND)


def _joined(session: Session, file: File, units: Iterable[Unit]) -> "array[int]":
    encoding, document = session.documents.encoding, session.documents.at(file.path)
    document = document or session.documents.get(session.documents.uri(file))
    names_only = bool(document and document.is_embedded)
    numbers = array("I")
    line = column = 0
    for unit in units:
        own, last_line, last_column = _encoded(unit, encoding, names_only)
        if own:
            top, margin = file.lines.position(unit.start, encoding)
            # The first token is placed anew, relative to the last one of the unit before.
            first_line, first_column = top + own[0], own[1] + (0 if own[0] else margin)
            place = len(numbers)
            numbers += own
            numbers[place], numbers[place + 1] = first_line - line, first_column - (column if first_line == line else 0)
            line, column = top + last_line, last_column + (0 if last_line else margin)
    return numbers


@query(keep=True)
def _encoded(unit: Unit, encoding: Encoding, names_only: bool) -> _Encoded:
    text, numbers = unit.text, list[int]()
    is_narrow = encoding is Encoding.UTF32 or text.isascii()
    starts = [*line_starts(text), len(text) + 1]
    line = column = offset = 0
    for start, end, role, traits in _one_line_each(text, words(unit, names_only=names_only)):
        down = 0
        while starts[line + 1] <= start:
            line, down, column = line + 1, down + 1, 0
            offset = starts[line]
        # Widths are summed as they come, since measuring from the line's start is quadratic on a long line.
        step = start - offset if is_narrow else width(text[offset:start], encoding)
        numbers += down, step, end - start if is_narrow else width(text[start:end], encoding), _NUMBERS[role], traits
        column, offset = column + step, start
    return _Encoded(array("I", numbers), line, column)


def _one_line_each(text: str, found: list[Word]) -> Iterator[Word]:
    """A token may not span lines."""
    for word in found:
        spelling = text[word[0] : word[1]]
        if "\n" in spelling or "\r" in spelling:
            start, end, role, traits = word
            yield from ((part.start(), part.end(), role, traits) for part in _LINE.finditer(text, start, end))
        else:
            yield word


def _edits(old: "array[int]", new: "array[int]") -> list[Json]:
    """An edit replaces whole tokens, because some editors fail on an edit inside one."""
    prefix = common_prefix(old, new) // _FIELDS * _FIELDS
    suffix = common_prefix(old[prefix:][::-1], new[prefix:][::-1]) // _FIELDS * _FIELDS
    data, count = new[prefix : len(new) - suffix].tolist(), len(old) - prefix - suffix
    return [{"start": prefix, "deleteCount": count, "data": data}] if data or count else []
