"""The features for moving through code: definitions, references, symbols, links and the call hierarchy."""

import heapq
from collections.abc import Iterator
from typing import Any

from lsprotocol import types

from abacist.ide import hierarchy, navigation
from abacist.ide.outline import listings, subsequence_pattern
from abacist.lsp.endpoint import Server
from abacist.lsp.inbox import Json
from abacist.lsp.index import Declared
from abacist.lsp.outline import document_symbols, symbol_kind
from abacist.lsp.scheduler import Job
from abacist.lsp.session import Session
from abacist.project.reading import normalised
from abacist.semantics.analysis import locate
from abacist.semantics.files import File
from abacist.semantics.symbols import Definition, Location
from abacist.text.spans import Span

_MAX_SYMBOLS = 500
_INDEX_WAIT = 2  # Seconds for which a search of the workspace waits for the index.


def add_to(server: Server) -> None:
    server.on_document(types.TEXT_DOCUMENT_DEFINITION, _definition)
    server.on_document(types.TEXT_DOCUMENT_TYPE_DEFINITION, _type_definition)
    server.on_document(types.TEXT_DOCUMENT_IMPLEMENTATION, _implementations, reads_workspace=True)
    server.on_document(types.TEXT_DOCUMENT_REFERENCES, _references, reads_workspace=True)
    server.on_document(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, _highlights)
    server.on_document(types.TEXT_DOCUMENT_DOCUMENT_LINK, _links)
    server.on_document(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, document_symbols)
    server.on_document(types.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY, _prepare_hierarchy)
    server.on_document(types.CALL_HIERARCHY_INCOMING_CALLS, _incoming, reads_workspace=True)
    server.on_document(types.CALL_HIERARCHY_OUTGOING_CALLS, _outgoing)

    @server.feature(types.WORKSPACE_SYMBOL)
    def workspace_symbols(params: types.WorkspaceSymbolParams) -> list[Json]:
        return _search(server.session, params.query.strip())


def _definition(session: Session, file: File, params: types.DefinitionParams) -> list[Json]:
    found = navigation.go_to_definition(file, session.documents.offset(file, params.position))
    return [session.documents.location(place) for place in found]


def _type_definition(session: Session, file: File, params: types.TypeDefinitionParams) -> list[Json]:
    found = navigation.go_to_type(file, session.documents.offset(file, params.position))
    return [session.documents.location(place) for place in found]


def _implementations(session: Session, file: File, params: types.ImplementationParams) -> list[Json]:
    found = navigation.go_to_implementations(file, session.documents.offset(file, params.position), session.search)
    return [session.documents.location(place) for place in found]


def _references(session: Session, file: File, params: types.ReferenceParams) -> list[Json]:
    offset = session.documents.offset(file, params.position)
    found = navigation.references(file, offset, session.search, with_definition=params.context.include_declaration)
    return [session.documents.location(place) for place in found]


def _highlights(session: Session, file: File, params: types.DocumentHighlightParams) -> list[Json]:
    kinds = types.DocumentHighlightKind
    return [
        {"range": session.documents.range(file.lines, span), "kind": kinds.Write if writes else kinds.Read}
        for span, writes in sorted(navigation.highlights(file, session.documents.offset(file, params.position)).items())
    ]


def _links(session: Session, file: File, params: types.DocumentLinkParams) -> list[Json]:
    documents = session.documents
    return [
        {"range": documents.range(file.lines, span), "target": documents.uri_of(normalised(path))}
        for span, path in navigation.links(file)
    ]


def _search(session: Session, query: str) -> list[Json]:
    """The best matches first: the name itself, then names that start with the query, then any that hold it."""
    session.disk.catch_up(_INDEX_WAIT)
    session.scheduler.run_now(Job.INDEX, _INDEX_WAIT)
    documents, matches, folded = session.documents, subsequence_pattern(query).match, query.lower()

    def candidates() -> Iterator[tuple[str, Declared]]:
        for document in (document for document in documents if document.is_ours):
            lines = document.file.lines
            for name, kind, container, span in listings(document.file):
                if matches(name):
                    ends = (lines.position(offset, documents.encoding) for offset in span)
                    yield document.uri, Declared(name, kind, container, *ends)
        yield from ((path.as_uri(), item) for path, item in session.index.declarations() if matches(item.name))

    def rank(pair: tuple[str, Declared]) -> tuple[bool, bool, int]:
        name = pair[1].name.lower()
        return not name.startswith(folded), folded not in name, len(name)

    return [_listed(session, *pair) for pair in heapq.nsmallest(_MAX_SYMBOLS, candidates(), key=rank)]


def _listed(session: Session, uri: str, declared: Declared) -> Json:
    start, end = ({"line": line, "character": column} for line, column in (declared.start, declared.end))
    return {
        "name": declared.name,
        "kind": symbol_kind(session, declared.kind),
        "containerName": declared.container,
        "location": {"uri": uri, "range": {"start": start, "end": end}},
    }


def _prepare_hierarchy(session: Session, file: File, params: types.CallHierarchyPrepareParams) -> list[Json] | None:
    found = hierarchy.callable_at(file, session.documents.offset(file, params.position))
    return [_hierarchy_item(session, found)] if found else None


def _incoming(session: Session, file: File, params: types.CallHierarchyIncomingCallsParams) -> list[Json]:
    found = _item_definition(session, file, params.item)
    if found is None:
        return []
    calls = hierarchy.incoming_calls(found, session.search)
    return [_call(session, "from", other, places, hierarchy.how_used(found, other)) for other, places in calls.items()]


def _outgoing(session: Session, file: File, params: types.CallHierarchyOutgoingCallsParams) -> list[Json]:
    found = _item_definition(session, file, params.item)
    if found is None:
        return []
    calls = hierarchy.outgoing_calls(found)
    return [_call(session, "to", other, places, hierarchy.how_used(other, found)) for other, places in calls.items()]


def _item_definition(session: Session, file: File, item: types.CallHierarchyItem) -> Definition[Any] | None:
    name = navigation.name_at(file, session.documents.offset(file, item.selection_range.start))
    return name.definitions[0] if name else None


def _call(session: Session, direction: str, other: Definition[Any], places: list[Location], detail: str) -> Json:
    item = _hierarchy_item(session, other)
    ranges = [session.documents.range(place.file.lines, place) for place in places]
    return {direction: {**item, "detail": detail} if detail else item, "fromRanges": ranges}


def _hierarchy_item(session: Session, definition: Definition[Any]) -> Json:
    unit, extent = definition.symbol.unit, definition.extent or definition
    whole = Span(min(extent.start, definition.start), max(extent.end, definition.end))
    return {
        "name": definition.name,
        "kind": symbol_kind(session, definition.kind),
        **session.documents.location(locate(unit, whole)),
        "selectionRange": session.documents.range(unit.file.lines, locate(unit, definition)),
    }
