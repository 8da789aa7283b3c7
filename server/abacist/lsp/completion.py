"""Completion items in the protocol's terms."""

from functools import lru_cache

from lsprotocol import types

from abacist.ide.completion import complete
from abacist.ide.markup import markdown, plain
from abacist.ide.names import Item, Rank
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
_RANKS = [str(rank.value) for rank in Rank]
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
        found = complete(file, documents.offset(file, params.position), session.names, only_offers=is_unasked)
        items = sorted(found.items, key=lambda item: (item.rank, item.label))
        self._items, self._language = {item.label: item for item in items}, file.language
        usual = documents.range(file.lines, found.span)

        def converted(item: Item) -> Json:
            label, rank, kind, detail, snippet, _, span = item
            shown: Json = {"label": label, "kind": _KINDS.get(kind, _VARIABLE), "sortText": _RANKS[rank] + label}
            if detail:
                shown["detail"] = detail
            if is_snippet := bool(snippet and client.snippets):
                shown["insertTextFormat"] = types.InsertTextFormat.Snippet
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

        answer = {"isIncomplete": found.is_incomplete, "items": [converted(item) for item in items]}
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
