"""The features for writing code: completion, signatures and code actions."""

from lsprotocol import types

from abacist.ide.actions import ActionKind, fix_all, quick_fixes, refactorings
from abacist.ide.markup import Text
from abacist.ide.settings_completion import Choice, complete_setting
from abacist.ide.signatures import Signature, signature_help
from abacist.lsp.client import documentation
from abacist.lsp.completion import Completer
from abacist.lsp.endpoint import Server
from abacist.lsp.inbox import Json
from abacist.lsp.renaming import renaming_fixes
from abacist.lsp.session import Session
from abacist.project.settings import SETTINGS_NAME
from abacist.semantics.files import File
from abacist.text.lines import Encoding, LineIndex, width


def add_to(server: Server) -> None:
    completer = Completer()
    completion = types.CompletionOptions(trigger_characters=[".", ":", '"', "'", "/", "@", "#"], resolve_provider=True)
    signatures = types.SignatureHelpOptions(trigger_characters=["(", ",", "[", " "], retrigger_characters=[")"])
    server.on_document(types.TEXT_DOCUMENT_COMPLETION, completer.complete, completion, in_settings=_setting_choices)
    server.on_document(types.TEXT_DOCUMENT_SIGNATURE_HELP, _signatures, signatures)
    server.on_document(types.TEXT_DOCUMENT_CODE_ACTION, _actions, types.CodeActionOptions([*map(str, ActionKind)]))

    @server.feature(types.COMPLETION_ITEM_RESOLVE)
    def resolve(item: types.CompletionItem) -> types.CompletionItem:
        return item if item.data == SETTINGS_NAME else completer.resolve(server.session, item)


def _setting_choices(session: Session, lines: LineIndex, params: types.CompletionParams) -> Json:
    documents, kinds = session.documents, types.CompletionItemKind
    offset = lines.offset(params.position.line, params.position.character, documents.encoding)
    span, choices = complete_setting(lines.text, offset)

    def converted(choice: Choice) -> Json:
        shown: Json = {
            "label": choice.text,
            "kind": kinds.Property if choice.is_key else kinds.Value,
            "filterText": choice.text.strip('"'),
            "textEdit": {"range": documents.range(lines, span), "newText": choice.text},
            "data": SETTINGS_NAME,
        }
        if choice.description:
            shown["documentation"] = documentation([Text(choice.description)], session.client.completion_markdown)
        return shown

    return {"isIncomplete": False, "items": [converted(choice) for choice in choices]}


def _signatures(session: Session, file: File, params: types.SignatureHelpParams) -> Json | None:
    found, client = signature_help(file, session.documents.offset(file, params.position)), session.client
    if found is None:
        return None

    def converted(signature: Signature) -> Json:
        label = signature.label
        # Offsets in a label count UTF-16 units, whatever the encoding of positions.
        labels = [
            [width(label[:start], Encoding.UTF16), width(label[:end], Encoding.UTF16)]
            if client.parameter_offsets
            else label[start:end]
            for start, end in signature.parameters
        ]
        shown: Json = {"label": label, "parameters": [{"label": parameter} for parameter in labels]}
        if signature.documentation:
            shown["documentation"] = documentation(signature.documentation, client.signature_markdown)
        return shown

    active, context = found.active, params.context
    signatures = [converted(signature) for signature in found.signatures]
    # Moving the cursor must not undo the user's own choice of overload.
    if context and (before := context.active_signature_help) and before.active_signature is not None:
        is_same = [item.label for item in before.signatures] == [item.label for item in found.signatures]
        if is_same and before.active_parameter == found.argument and not found.is_settled:
            active = min(before.active_signature, len(signatures) - 1)
    parameter = found.signatures[active].parameter_for(found.argument)
    return {"signatures": signatures, "activeSignature": active, "activeParameter": parameter}


def _actions(session: Session, file: File, params: types.CodeActionParams) -> list[Json]:
    documents, only = session.documents, params.context.only
    document, span = documents.get(params.text_document.uri), documents.span(file, params.range)
    if not (document and session.client.literal_actions):
        return []

    def is_wanted(kind: ActionKind) -> bool:
        return any(f"{kind}.".startswith(f"{asked}.") or not asked for asked in only) if only else True

    diagnostics = session.publisher.current(document)
    actions = [*quick_fixes(file, span, diagnostics), *refactorings(file, span)]
    actions += fix_all(file, diagnostics) if only else []
    renames = renaming_fixes(session, file, span, diagnostics) if is_wanted(ActionKind.QUICK_FIX) else []
    return renames + [
        {
            "title": action.title,
            "kind": action.kind,
            "edit": documents.workspace_edit({file: action.edits}, versioned=session.client.versioned_edits),
            "diagnostics": session.publisher.converted(file.lines, filter(None, [action.diagnostic])),
            "isPreferred": action.is_preferred,
        }
        for action in actions
        if is_wanted(action.kind)
    ]
