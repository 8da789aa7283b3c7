"""The commands that clients bind: evaluate, explain, and describe a document. docs/protocol.md gives their forms."""

from collections.abc import Sequence
from typing import NotRequired, TypedDict

from lsprotocol import types

from abacist.ide.evaluation import Outcome, evaluate_at, evaluate_selection
from abacist.ide.explanation import UnknownTopic, explain, topic_at
from abacist.ide.markup import Block, Text, markdown, plain
from abacist.ide.status import status_of
from abacist.ide.what_if import Need
from abacist.languages import ENDINGS, all_languages, get_language
from abacist.lsp.endpoint import Server
from abacist.lsp.inbox import Json
from abacist.lsp.session import Session
from abacist.semantics.language import full_language
from abacist.text.wording import listed, quoted


class _Describe(TypedDict):
    textDocument: types.TextDocumentIdentifier


class _Evaluate(_Describe):
    range: types.Range
    expression: NotRequired[str | None]
    values: NotRequired[dict[str, str] | None]


class _Explain(TypedDict, total=False):
    textDocument: types.TextDocumentIdentifier | None
    position: types.Position | None
    topic: str | None
    language: str | None


def add_to(server: Server) -> None:
    @server.command("abacist.server.evaluate")
    def on_evaluate(arguments: _Evaluate) -> Json:
        with server.cancellable():
            return _evaluate(server.session, arguments)

    @server.command("abacist.server.explain")
    def on_explain(arguments: _Explain) -> Json:
        try:
            return _explain(server.session, arguments)
        except UnknownTopic as error:
            return _shown([Text(str(error))]) | {"error": str(error)}

    @server.command("abacist.server.describe")
    def on_describe(arguments: _Describe) -> Json | None:
        document = server.session.documents.get(arguments["textDocument"].uri)
        if not (document and document.is_ours):
            return None
        language = document.file.language
        return {"language": language.id, "title": language.title, **status_of(document.file)._asdict()}


def _evaluate(session: Session, arguments: _Evaluate) -> Json:
    with session.reading(arguments["textDocument"].uri) as file:
        values = arguments.get("values") or {}
        if file is None:
            outcome = Outcome(error="This document is not in a language that Abacist reads.")
        elif (code := arguments.get("expression")) and code.strip():
            outcome = evaluate_at(file, session.documents.offset(file, arguments["range"].start), code, values)
        else:
            outcome = evaluate_selection(file, session.documents.span(file, arguments["range"]), values)
        place = session.documents.range(file.lines, outcome.span) if file and outcome.span else None
        parts: Json = {"range": place, "type": outcome.type, "value": outcome.value, "error": outcome.error}
        parts |= {"needs": list(map(_need, outcome.needs)) or None, "steps": list(outcome.steps) or None}
        given = {name: part for name, part in parts.items() if part is not None}
        return _shown(outcome.blocks(file.language.id if file else "")) | given


def _need(need: Need) -> Json:
    prompt = f"Value of {quoted(need.name)}, of type {quoted(need.type)}"
    return {"name": need.name, "type": str(need.type), "prompt": prompt} | (
        {"problem": need.problem} if need.problem else {}
    )


def _explain(session: Session, arguments: _Explain) -> Json:
    identifier, position = arguments.get("textDocument"), arguments.get("position")
    document = session.documents.get(identifier.uri) if identifier else None
    file = document.file if document and document.is_ours else None
    topic, name = (arguments.get("topic") or "").strip(), arguments.get("language")
    if not topic and document and file and position:
        topic = topic_at(file, session.documents.offset(file, position), session.publisher.current(document)) or ""
    if not topic:
        raise UnknownTopic("there is no operator, built-in or diagnostic at the cursor")
    if name and name not in ENDINGS:
        raise UnknownTopic(f"{quoted(name)} is not a language; choose {listed(list(ENDINGS))}")
    if name:
        languages = [get_language(name)]
    elif file:
        languages = [full_language(file)]
    else:
        languages = list(all_languages())
    blocks = explain(topic, languages, file.dialect if file else None)
    return _shown(blocks, tables=session.client.markdown_tables) | {"topic": topic}


def _shown(blocks: Sequence[Block], *, tables: bool = False) -> Json:
    return {"text": plain(blocks), "markdown": markdown(blocks, tables=tables)}
