"""The outline of a document. An entry is converted again only if its declaration has changed or moved."""

import json
from collections.abc import Hashable

from lsprotocol import types

from abacist.ide.outline import Heading, outline
from abacist.lsp.protocol import EncodedList
from abacist.lsp.session import Session
from abacist.semantics.files import File
from abacist.semantics.symbols import SymbolKind

_encode = json.JSONEncoder(separators=(",", ":")).encode
_Kind = types.SymbolKind
# Each with the kind for an editor that knows only those of the protocol's first version.
_KINDS = {
    SymbolKind.CONSTANT: (_Kind.Constant, _Kind.Constant),
    SymbolKind.CONSTRUCTOR: (_Kind.EnumMember, _Kind.Constructor),
    SymbolKind.ENUM: (_Kind.Enum, _Kind.Enum),
    SymbolKind.EVENT: (_Kind.Event, _Kind.Class),
    SymbolKind.FIELD: (_Kind.Field, _Kind.Field),
    SymbolKind.FUNCTION: (_Kind.Function, _Kind.Function),
    SymbolKind.INTERFACE: (_Kind.Interface, _Kind.Interface),
    SymbolKind.METHOD: (_Kind.Method, _Kind.Method),
    SymbolKind.MODULE: (_Kind.Module, _Kind.Module),
    SymbolKind.RECORD: (_Kind.Struct, _Kind.Class),
    SymbolKind.SECTION: (_Kind.Namespace, _Kind.Namespace),
    SymbolKind.TEST: (_Kind.Boolean, _Kind.Boolean),
    SymbolKind.TABLE: (_Kind.Class, _Kind.Class),
    SymbolKind.TYPE: (_Kind.TypeParameter, _Kind.Class),
}


def document_symbols(session: Session, file: File, params: types.DocumentSymbolParams) -> EncodedList:
    documents = session.documents
    document, uri = documents.get(params.text_document.uri), documents.uri(file)
    latest = document.outline if document else {}
    converted: dict[Hashable, str] = {}

    def entries(headings: list[Heading], container: str) -> list[str]:
        found = []
        for heading in headings:
            key = heading, file.lines.position(heading.unit.start, documents.encoding), container
            converted[key] = text = latest.get(key) or convert(heading, container)
            found.append(text)
        return found

    def nested(heading: Heading, container: str) -> str:
        entry = {
            "name": heading.definition.name,
            "detail": heading.detail,
            "kind": symbol_kind(session, heading.definition.kind),
            "range": documents.range(file.lines, heading.extent),
            "selectionRange": documents.range(file.lines, heading.name),
        }
        if children := entries(heading.children, heading.definition.name):
            return f'{_encode(entry).removesuffix("}")},"children":{EncodedList(children).text}}}'
        return _encode(entry)

    def flat(heading: Heading, container: str) -> str:
        entry = {
            "name": heading.definition.name,
            "kind": symbol_kind(session, heading.definition.kind),
            "containerName": container,
            "location": {"uri": uri, "range": documents.range(file.lines, heading.name)},
        }
        return ",".join([_encode(entry), *entries(heading.children, heading.definition.name)])

    convert = nested if session.client.nested_symbols else flat
    answer = EncodedList(entries(outline(file), ""))
    if document:
        document.outline = converted
    return answer


def symbol_kind(session: Session, kind: SymbolKind) -> types.SymbolKind:
    best, oldest = _KINDS.get(kind, (_Kind.Variable, _Kind.Variable))
    return best if session.client.all_symbol_kinds else oldest
