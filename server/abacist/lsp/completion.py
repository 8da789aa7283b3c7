"""Completion items in the protocol's terms."""

from functools import lru_cache

from lsprotocol import types

from abacist.ide.completion import complete
from abacist.ide.markup import markdown, plain
from abacist.ide.names import Item
from abacist.lsp.client import WIDTH, documentation
from abacist.lsp.inbox import Json
from abacist.lsp.session import Session
from abacist.semantics.files import File
from abacist.semantics.notation import Notation
from abacist.semantics.table import Entry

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
_VARIABLE = _Kind.Variable
# These characters are common, so they open a list only where the language has an offer.
_WEAK_TRIGGERS = (":", '"', "'", "/")


def _documentation(item: Item, language: Notation, as_markdown: bool) -> Json | str | None:
    blocks = item.documentation(language)
    return documentation(blocks, as_markdown) if blocks else None


# For built-ins, whose documentation never changes. Some editors need it for every item of every list.
_cached_documentation = lru_cache(maxsize=2048)(_documentation)


class Completer:
    """Remembers the last list, since the editor asks for an item's documentation only when it shows it."""

    def __init__(self) -> None:
        self._items: dict[str, Item] = {}
        self._language: Notation | None = None

    def complete(self, session: Session, file: File, params: types.CompletionParams) -> Json:
        documents, client = session.documents, session.client
        as_markdown = client.completion_markdown
        is_unasked = bool(params.context and params.context.trigger_character in _WEAK_TRIGGERS)
        offset = documents.offset(file, params.position)
        found = complete(file, offset, session.names, only_offers=is_unasked)
        # The editor would hide an item that lacks the first typed letter, and it asks again if that letter is erased.
        initial = file.text[found.span.start : offset][:1].lower()
        items = [item for item in found.items if item.span or initial in item.label.lower()]
        self._items, self._language = {item.label: item for item in items}, file.language
        usual = documents.range(file.lines, found.span)

        def converted(place: int, item: Item) -> Json:
            label, _, kind, detail, snippet, _, span = item
            shown: Json = {"label": label, "kind": _KINDS.get(kind, _VARIABLE), "sortText": f"{place:04}"}
            if detail:
                shown["detail"] = detail
            if is_snippet := bool(snippet and client.snippets):
                shown["insertTextFormat"] = types.InsertTextFormat.Snippet
                span = span or found.snippet_span
            if span or is_snippet or not client.default_range:
                range = documents.range(file.lines, span) if span else usual
                shown["textEdit"] = {"range": range, "newText": snippet if is_snippet else label}
            shown["filterText"] = label  # Without it, Neovim does not narrow the list.
            if not client.resolves_documentation:
                if isinstance(item.about, Entry):
                    text = _cached_documentation(item, file.language, as_markdown)
                else:
                    text = _documentation(item, file.language, as_markdown)
                if text:
                    shown["documentation"] = text
            return shown

        answer = {"isIncomplete": found.is_incomplete, "items": [converted(*pair) for pair in enumerate(items)]}
        return answer | ({"itemDefaults": {"editRange": usual}} if client.default_range else {})

    def resolve(self, session: Session, shown: types.CompletionItem) -> types.CompletionItem:
        item = self._items.get(shown.label)
        if item and self._language and (blocks := item.documentation(self._language)):
            is_rich = session.client.completion_markdown
            shown.documentation = (
                types.MarkupContent(types.MarkupKind.Markdown, markdown(blocks, WIDTH))
                if is_rich
                else plain(blocks, WIDTH)
            )
        return shown
