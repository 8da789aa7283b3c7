"""What the editor at the other end can do, and what its user wants."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from lsprotocol import types

from abacist.ide.hints import HintKind
from abacist.ide.markup import Block, markdown, plain
from abacist.lsp.inbox import Json

SECTION = "abacist"
WIDTH = 76  # Of a paragraph in a pop-up, which some editors would otherwise stretch across the screen.
_PARSERS_WITH_TABLES = ("marked", "markdown-it")  # VS Code names the first. Neovim names none.


class Client:
    def __init__(self, capabilities: types.ClientCapabilities) -> None:
        def capability(path: str) -> Any:
            part: object = capabilities
            for name in path.split("."):
                part = getattr(part, name, None)
            return part

        def reads_markdown(path: str) -> bool:
            return types.MarkupKind.Markdown in (capability(path) or ())

        item = "text_document.completion.completion_item"
        signature = "text_document.signature_help.signature_information"
        self.pulls_diagnostics = capability("text_document.diagnostic") is not None
        self.refreshes_diagnostics = self.pulls_diagnostics and bool(
            capability("workspace.diagnostics.refresh_support")
        )
        self.refreshes_hints = bool(capability("workspace.inlay_hint.refresh_support"))
        self.refreshes_colours = bool(capability("workspace.semantic_tokens.refresh_support"))
        self.gives_settings = bool(capability("workspace.configuration"))
        self.registers_settings = bool(capability("workspace.did_change_configuration.dynamic_registration"))
        self.watches_files = bool(capability("workspace.did_change_watched_files.dynamic_registration"))
        self.versioned_edits = bool(capability("workspace.workspace_edit.document_changes"))
        self.confirms_edits = (
            self.versioned_edits
            and capability("workspace.workspace_edit.change_annotation_support") is not None
            and bool(capability("text_document.rename.honors_change_annotations"))
        )
        experimental = capabilities.experimental
        self.lists_places = isinstance(experimental, dict) and experimental.get("abacistListPlaces") is True
        self.lists_tests = isinstance(experimental, dict) and experimental.get("abacistTests") is True
        self.shows_progress = bool(capability("window.work_done_progress"))
        self.hover_markdown = reads_markdown("text_document.hover.content_format")
        self.markdown_tables = capability("general.markdown.parser") in _PARSERS_WITH_TABLES
        self.completion_markdown = reads_markdown(f"{item}.documentation_format")
        self.snippets = bool(capability(f"{item}.snippet_support"))
        self.resolves_documentation = "documentation" in (capability(f"{item}.resolve_support.properties") or ())
        self.default_range = "editRange" in (capability("text_document.completion.completion_list.item_defaults") or ())
        self.signature_markdown = reads_markdown(f"{signature}.documentation_format")
        self.parameter_offsets = bool(capability(f"{signature}.parameter_information.label_offset_support"))
        self.nested_symbols = bool(capability("text_document.document_symbol.hierarchical_document_symbol_support"))
        self.all_symbol_kinds = bool(capability("text_document.document_symbol.symbol_kind.value_set"))
        self.literal_actions = bool(capability("text_document.code_action.code_action_literal_support"))
        self.fold_limit: int | None = capability("text_document.folding_range.range_limit")


class Preferences(NamedTuple):
    hints: frozenset[HintKind] = frozenset({HintKind.VALUE, HintKind.TYPE})
    workspace_diagnostics: bool = True
    runs_tests: bool = True

    def overlaid(self, given: object) -> "Preferences":
        """These, updated by the editor's settings. A key may have the prefix `abacist.` or not. Others are ignored."""
        settings = _flattened(given)

        def is_on(key: str, default: bool) -> bool:
            value = settings.get(f"{SECTION}.{key}", settings.get(key))
            return value if isinstance(value, bool) else default

        return Preferences(
            frozenset(kind for kind in HintKind if is_on(f"inlayHints.{kind}", kind in self.hints)),
            is_on("diagnostics.workspace", self.workspace_diagnostics),
            is_on("tests.runAutomatically", self.runs_tests),
        )


def _flattened(value: object, prefix: str = "") -> Json:
    if not isinstance(value, dict):
        return {prefix.removesuffix("."): value}
    return {name: leaf for key, part in value.items() for name, leaf in _flattened(part, f"{prefix}{key}.").items()}


def content(blocks: Sequence[Block], as_markdown: bool, *, tables: bool = False) -> Json:
    if as_markdown:
        return {"kind": types.MarkupKind.Markdown, "value": markdown(blocks, WIDTH, tables=tables)}
    return {"kind": types.MarkupKind.PlainText, "value": plain(blocks, WIDTH)}


def documentation(blocks: Sequence[Block], as_markdown: bool) -> Json | str:
    """The oldest editors take only a string."""
    return content(blocks, True) if as_markdown else plain(blocks, WIDTH)
