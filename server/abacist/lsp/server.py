"""Builds the server and runs it. Analysis is on one thread: messages come first, and other work fills the gaps."""

import logging
import os
import sys
import threading
import time
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from lsprotocol import types
from pygls.io_ import StdoutWriter

from abacist.languages import ENDINGS
from abacist.lsp import colouring, commands, editing, formatting, navigation, reading, renaming
from abacist.lsp.client import SECTION, Client, Preferences
from abacist.lsp.documents import path_of
from abacist.lsp.endpoint import Server
from abacist.lsp.inbox import Closed, Inbox
from abacist.lsp.memory import Collector, collect_seldom
from abacist.lsp.protocol import NOT_WANTED
from abacist.lsp.scheduler import Job
from abacist.lsp.session import Session
from abacist.project.settings import SETTINGS_NAME
from abacist.text.lines import Encoding

logger = logging.getLogger("abacist")

_LAST_SECONDS = 5  # Of processor time, for the messages that are left when the input ends.
_LAST_TURN = 0.01


def serve() -> int:
    logging.basicConfig(stream=sys.stderr, level=logging.WARNING, format="%(levelname)s %(name)s: %(message)s")
    logging.captureWarnings(True)
    # Nothing but the protocol may reach standard output, whoever writes to it and however.
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    sys.setswitchinterval(0.001)  # So that the reading thread can bring in a message during background work.
    server = create_server()
    collect_seldom()
    inbox = Inbox(os.fdopen(os.dup(0), "rb"))
    threading.Thread(target=_end_after_input, args=(inbox,), daemon=True).start()
    return run(server, inbox, output)


def _end_after_input(inbox: Inbox) -> None:
    """Ends the process if it is still busy with a message long after the editor has gone."""
    inbox.reader.join()
    end = time.process_time() + _LAST_SECONDS
    while time.process_time() < end:
        time.sleep(0.1)
    os._exit(1)


def create_server() -> Server:
    server = Server()
    _add_lifecycle(server)
    _add_documents(server)
    for features in (reading, navigation, editing, formatting, renaming, colouring, commands):
        features.add_to(server)
    return server


def run(server: Server, inbox: Inbox, sink: BinaryIO) -> int:
    """Returns the exit status, once the editor says `exit` or goes away."""
    protocol = server.protocol
    server.scheduler.is_message_waiting, server.is_cancelled = inbox.is_waiting, inbox.is_cancelled
    protocol.set_writer(StdoutWriter(sink))
    while True:
        try:
            while inbox.cancelled_numbers:
                protocol.cancel(inbox.cancelled_numbers.popleft())
            message = inbox.take(None if protocol.is_shut_down else server.scheduler.wait())
            if message is None:
                if not protocol.is_shut_down:
                    server.scheduler.step()
            elif message.get("method") == types.EXIT:
                break
            elif "id" in message and inbox.is_cancelled():
                protocol.refuse(message["id"], types.LSPErrorCodes.RequestCancelled, NOT_WANTED)
            else:
                protocol.receive(message)
        except Closed:
            with suppress(BrokenPipeError):
                while protocol.has_unanswered() and server.scheduler.is_pending(Job.TEST):
                    server.scheduler.run_now(Job.TEST, _LAST_TURN)
            break
        except BrokenPipeError:
            break
        except Exception:
            logger.exception("a message could not be handled")
    return 0 if protocol.is_shut_down else 1


def _add_lifecycle(server: Server) -> None:
    initial = Preferences()

    @server.feature(types.INITIALIZE)
    def initialize(params: types.InitializeParams) -> None:
        nonlocal initial
        client = Client(params.capabilities)
        encoding = Encoding(server.workspace.position_encoding or Encoding.UTF16)
        roots = _paths([*server.workspace.folders] or [server.workspace.root_uri or ""])
        server.session = Session(server.protocol, server.scheduler, client, encoding, roots)
        initial = Preferences().overlaid(params.initialization_options)
        server.session.prefer(initial)
        server.protocol.offers_pulling = client.pulls_diagnostics

    @server.feature(types.INITIALIZED)
    def initialized(params: types.InitializedParams) -> None:
        server.session.disk.start()
        if registrations := _registrations(server.session.client):
            server.client_register_capability(types.RegistrationParams(registrations))
        ask_for_settings(None)

    @server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
    def did_change_configuration(params: types.DidChangeConfigurationParams) -> None:
        if params.settings:
            server.session.prefer(initial.overlaid(params.settings))
        ask_for_settings(params.settings)

    def ask_for_settings(sent: object) -> None:
        def answered(answer: Future[object]) -> None:
            if not answer.cancelled() and isinstance(sections := answer.result(), list) and sections:
                server.session.prefer(initial.overlaid(sections[0]).overlaid(sent))

        if server.session.client.gives_settings:
            params = types.ConfigurationParams([types.ConfigurationItem(section=SECTION)])
            server.protocol.send_request(types.WORKSPACE_CONFIGURATION, params).add_done_callback(answered)

    @server.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
    def did_change_folders(params: types.DidChangeWorkspaceFoldersParams) -> None:
        added, removed = (_paths([item.uri for item in items]) for items in (params.event.added, params.event.removed))
        kept = [root for root in server.session.roots if root not in removed]
        server.session.set_roots(list(dict.fromkeys([*kept, *added])))

    @server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
    def did_change_files(params: types.DidChangeWatchedFilesParams) -> None:
        server.session.disk.changed(_paths([change.uri for change in params.changes]))


def _add_documents(server: Server) -> None:
    collector = Collector()

    @server.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def did_open(params: types.DidOpenTextDocumentParams) -> None:
        server.session.open(params.text_document)

    @server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def did_change(params: types.DidChangeTextDocumentParams) -> None:
        server.session.change(params)

    @server.feature(types.TEXT_DOCUMENT_DID_SAVE)
    def did_save(params: types.DidSaveTextDocumentParams) -> None:
        server.session.save(params.text_document.uri)

    @server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def did_close(params: types.DidCloseTextDocumentParams) -> None:
        before = server.session.documents.length
        server.session.close(params.text_document.uri)
        after = server.session.documents.length
        collector.closed(before - after, after)


def _registrations(client: Client) -> list[types.Registration]:
    found = []
    if client.watches_files:
        names = [SETTINGS_NAME, ".gitignore", *(f"*{ending}" for endings in ENDINGS.values() for ending in endings)]
        options = {"watchers": [{"globPattern": f"**/{name}"} for name in names]}
        found.append(types.Registration("files", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options))
    if client.registers_settings:
        found.append(types.Registration("settings", types.WORKSPACE_DID_CHANGE_CONFIGURATION, {"section": SECTION}))
    return found


def _paths(uris: list[str]) -> list[Path]:
    return [path for uri in uris if (path := path_of(uri))]
