"""Completion items in the protocol's terms."""

from lsprotocol import types

from abacist.ide.completion import Item, complete
from abacist.ide.markup import markdown, plain
from abacist.lsp.client import documentation
from abacist.lsp.inbox import Json
from abacist.lsp.session import Session
from abacist.semantics.files import File
from abacist.semantics.language import Language

_Kind = types.CompletionItemKind
_KINDS = {
    "constant": _Kind.Constant,
    "constructor": _Kind.EnumMember,
    "enum": _Kind.Enum,
    "event": _Kind.Event,
    "field": _Kind.Field,
    "function": _Kind.Function,
    "interface": _Kind.Interface,
    "keyword": _Kind.Keyword,
    "method": _Kind.Method,
    "module": _Kind.Module,
    "operator": _Kind.Operator,
    "record": _Kind.Struct,
    "table": _Kind.Class,
    "type": _Kind.TypeParameter,
}
# Typed in many places where a list would be in the way, so they bring one up only where the language has an offer.
_WEAK_TRIGGERS = (":", '"', "'", "/")


class Completer:
    """Remembers the last list, since the editor asks for an item's documentation only when it shows it."""

    def __init__(self) -> None:
        self._items: dict[str, Item] = {}
        self._language: Language | None = None

    def complete(self, session: Session, file: File, params: types.CompletionParams) -> Json:
        documents, client = session.documents, session.client
        is_unasked = bool(params.context and params.context.trigger_character in _WEAK_TRIGGERS)
        found = complete(file, documents.offset(file, params.position), only_offers=is_unasked)
        items = sorted(found.items, key=lambda item: (item.rank, item.label))
        self._items, self._language = {item.label: item for item in items}, file.language
        ranges = {span: documents.range(file.lines, span) for span in {item.span for item in items}}
        usual = items[0].span if items and client.default_range else None

        def converted(item: Item) -> Json:
            label, span, rank, kind, detail, snippet, _ = item
            shown: Json = {"label": label, "kind": _KINDS.get(kind, _Kind.Variable), "sortText": f"{rank:d}{label}"}
            if detail:
                shown["detail"] = detail
            text = snippet if snippet and client.snippets else label
            if text is not label:
                shown["insertTextFormat"] = types.InsertTextFormat.Snippet
            if span != usual or text is not label:
                shown["textEdit"] = {"range": ranges[span], "newText": text}
            if not client.resolves_documentation and (blocks := item.documentation(file.language)):
                shown["documentation"] = documentation(blocks, client.completion_markdown)
            return shown

        answer = {"isIncomplete": found.is_incomplete, "items": [converted(item) for item in items]}
        return answer | ({"itemDefaults": {"editRange": ranges[usual]}} if usual else {})

    def resolve(self, session: Session, shown: types.CompletionItem) -> types.CompletionItem:
        item = self._items.get(shown.label)
        if item and self._language and (blocks := item.documentation(self._language)):
            is_rich = session.client.completion_markdown
            shown.documentation = (
                types.MarkupContent(types.MarkupKind.Markdown, markdown(blocks)) if is_rich else plain(blocks)
            )
        return shown
