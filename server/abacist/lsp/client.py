"""What the editor at the other end can do."""

from collections.abc import Sequence
from typing import Any

from lsprotocol import types

from abacist.ide.markup import Block, markdown, plain


class Client:
    def __init__(self, capabilities: types.ClientCapabilities) -> None:
        def has(path: str) -> Any:
            part: object = capabilities
            for name in path.split("."):
                part = getattr(part, name, None)
            return part

        item = "text_document.completion.completion_item"
        self.pulls_diagnostics = has("text_document.diagnostic") is not None
        self.refreshes_diagnostics = bool(has("workspace.diagnostics.refresh_support"))
        self.refreshes_hints = bool(has("workspace.inlay_hint.refresh_support"))
        self.hover_markdown = types.MarkupKind.Markdown in (has("text_document.hover.content_format") or ())
        self.completion_markdown = types.MarkupKind.Markdown in (has(f"{item}.documentation_format") or ())
        self.snippets = bool(has(f"{item}.snippet_support"))


def content(blocks: Sequence[Block], as_markdown: bool) -> types.MarkupContent:
    if as_markdown:
        return types.MarkupContent(types.MarkupKind.Markdown, markdown(blocks))
    return types.MarkupContent(types.MarkupKind.PlainText, plain(blocks))
