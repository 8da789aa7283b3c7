"""The commands that clients bind: evaluate, explain, describe, and run tests. docs/protocol.md gives their forms."""

from collections.abc import Sequence
from concurrent.futures import Future
from pathlib import Path
from typing import NotRequired, TypedDict

from lsprotocol import types

from abacist.ide.evaluation import Outcome, evaluate_at, evaluate_selection, with_values_from_runs
from abacist.ide.explanation import UnknownTopic, explain, topic_at
from abacist.ide.markup import Block, Text, markdown, plain
from abacist.ide.status import status_of
from abacist.ide.what_if import Need
from abacist.languages import ENDINGS, all_languages, get_language
from abacist.lsp.documents import path_of
from abacist.lsp.endpoint import Server
from abacist.lsp.inbox import Json
from abacist.lsp.run_records import answer_of
from abacist.lsp.session import Session
from abacist.semantics.files import File
from abacist.semantics.language import full_language
from abacist.text.wording import listed, quoted


class _Describe(TypedDict):
    textDocument: types.TextDocumentIdentifier


class _Evaluate(_Describe):
    range: types.Range
    expression: NotRequired[str | None]
    values: NotRequired[dict[str, str] | None]


class _Tests(TypedDict, total=False):
    textDocument: types.TextDocumentIdentifier | None


class _Explain(TypedDict, total=False):
    textDocument: types.TextDocumentIdentifier | None
    position: types.Position | None
    topic: str | None
    language: str | None


def add_to(server: Server) -> None:
    @server.command("abacist.server.evaluate")
    def on_evaluate(arguments: _Evaluate) -> Json | Future[object]:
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

    @server.command("abacist.server.listTests")
    def on_list_tests(arguments: _Tests) -> Future[object]:
        def answer(scripts: list[Path]) -> Json:
            return {"scripts": [{"uri": server.session.documents.uri_of(script)} for script in scripts]}

        return server.session.runs.request(_tested_paths(server.session, arguments), answer, runs=False)

    @server.command("abacist.server.test")
    def on_test(arguments: _Tests) -> Future[object]:
        runs, paths = server.session.runs, _tested_paths(server.session, arguments)
        return runs.request(paths, lambda scripts: answer_of([runs.records[path] for path in scripts]), runs=True)


def _evaluate(session: Session, arguments: _Evaluate) -> Json | Future[object]:
    with session.reading(arguments["textDocument"].uri) as file:
        values = arguments.get("values") or {}
        if file is None:
            outcome = Outcome(error="This document is not in a language that Abacist reads.")
        elif (code := arguments.get("expression")) and code.strip():
            outcome = evaluate_at(file, session.documents.offset(file, arguments["range"].start), code, values)
        else:
            outcome = evaluate_selection(file, session.documents.span(file, arguments["range"]), values)
        place = session.documents.range(file.lines, outcome.span) if file and outcome.span else None
        if file and file.path and outcome.may_have_run and _is_script(file, file.path):
            return _after_run(session, file, file.path, outcome, place)
        return _evaluated(outcome, file.language.id if file else "", place)


def _is_script(file: File, path: Path) -> bool:
    language = full_language(file)
    return language.may_hold_tests(path) and language.may_be_tested(file)


def _after_run(session: Session, file: File, path: Path, outcome: Outcome, place: Json | None) -> Future[object]:
    text, language, span = file.text, file.language.id, outcome.span
    assert span

    def answer(scripts: list[Path]) -> Json:
        if session.documents.workspace.current_text(path) != text:
            return _evaluated(Outcome(error="The script was changed before its run ended."), language, None)
        seen = (session.runs.records[script].values.get((path, span.start, span.end)) for script in scripts)
        return _evaluated(with_values_from_runs(outcome, list(filter(None, seen))), language, place)

    session.disk.look()
    return session.runs.request([path], answer, runs=True)


def _evaluated(outcome: Outcome, language: str, place: Json | None) -> Json:
    parts: Json = {"range": place, "type": outcome.type, "value": outcome.value, "error": outcome.error}
    parts |= {"needs": list(map(_need, outcome.needs)) or None, "steps": list(outcome.steps) or None}
    given = {name: part for name, part in parts.items() if part is not None}
    return _shown(outcome.blocks(language)) | given


def _tested_paths(session: Session, arguments: _Tests) -> list[Path]:
    """The files whose scripts a command is about."""
    if identifier := arguments.get("textDocument"):
        session.disk.look()
        return list(filter(None, [path_of(identifier.uri)]))
    session.disk.catch_up()
    opened = (document.file.path for document in session.documents if not document.is_excluded)
    paths = dict.fromkeys(filter(None, [*session.index.paths, *opened]))
    names = {path: session.documents.configuration.language_for(path) for path in paths}
    return [path for path, name in names.items() if name and get_language(name).may_hold_tests(path)]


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
