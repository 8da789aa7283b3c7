"""Completion items in the protocol's terms."""

from lsprotocol import types

from abacist.ide.completion import Completions, Item
from abacist.ide.markup import plain
from abacist.lsp.client import Client, content
from abacist.lsp.documents import Documents
from abacist.semantics.files import File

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


def completion_list(found: Completions, file: File, documents: Documents, client: Client) -> types.CompletionList:
    def converted(item: Item) -> types.CompletionItem:
        is_snippet = bool(item.snippet) and client.snippets
        blocks = item.documentation(file.language)
        return types.CompletionItem(
            label=item.label,
            kind=_KINDS.get(item.kind, _Kind.Variable),
            detail=item.detail or None,
            documentation=(content(blocks, True) if client.completion_markdown else plain(blocks)) if blocks else None,
            sort_text=f"{item.rank:d}{item.label}",
            text_edit=types.TextEdit(documents.range(file, item.span), item.snippet if is_snippet else item.label),
            insert_text_format=types.InsertTextFormat.Snippet if is_snippet else None,
        )

    items = sorted(found.items, key=lambda item: (item.rank, item.label))
    return types.CompletionList(found.is_incomplete, [converted(item) for item in items])
