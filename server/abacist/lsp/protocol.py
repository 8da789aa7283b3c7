"""pygls' protocol, changed where it would corrupt text, leave a request unanswered, or be slow.

pygls has no public way to send plain data without converting it, which is slow, or to choose the error of an answer.
So this uses three private members, `_send_data`, `_send_handler_result` and `_request_futures`, and `pyproject.toml`
allows only the tested minor version of pygls.
"""

import json
import logging
from collections.abc import Iterable
from concurrent.futures import Future
from enum import Enum
from functools import partial
from typing import Any

from cattrs import Converter, transform_error
from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcRequestCancelled
from pygls.lsp.server import LanguageServer
from pygls.protocol import JsonRPCNotification, JsonRPCRequestMessage, JsonRPCResponseMessage, LanguageServerProtocol

from abacist.ide.rename import RenameRefused
from abacist.lsp.inbox import Json

logger = logging.getLogger("abacist")

NOT_WANTED = "the answer is no longer wanted"

_DOCUMENT_SYNC = (types.TEXT_DOCUMENT_DID_OPEN, types.TEXT_DOCUMENT_DID_CHANGE, types.TEXT_DOCUMENT_DID_CLOSE)
_Codes = types.ErrorCodes


class EncodedList:
    """An answer whose items are JSON texts already. Encoding a long list anew would take longer than making it."""

    def __init__(self, items: Iterable[str]) -> None:
        self.text = f"[{','.join(items)}]"


class Protocol(LanguageServerProtocol):
    def __init__(self, server: LanguageServer, converter: Converter) -> None:
        super().__init__(server, converter)
        self.converter = converter
        _accept_unknown_values(converter)
        self.is_shut_down = False
        self._unanswered: dict[object, Future[Any]] = {}  # A handler that returns a future is answered when it is done.
        # Whether the editor is told that it may pull diagnostics. If it pulls, it would show pushed ones twice.
        self.offers_pulling = False
        # pygls splits lines at form feeds and U+2028, and LSP does not. So pygls must not keep the text of documents.
        for method in _DOCUMENT_SYNC:
            del self.fm.builtin_features[method]

    def has_unanswered(self) -> bool:
        return bool(self._unanswered)

    def receive(self, data: Json) -> None:
        """Every request gets an answer, whatever is wrong with it."""
        method = data.get("method")
        if method is None and ("result" in data or "error" in data):
            self._receive_response(data)
        elif not isinstance(method, str):
            self.refuse(data.get("id"), _Codes.InvalidRequest if data else _Codes.ParseError, "this is not a message")
        elif fault := self._order_fault(method):
            if "id" in data:
                self.refuse(data["id"], *fault)
        else:
            self._receive_call(method, data)

    def refuse(self, number: object, code: int, message: str) -> None:
        self._send_data({"jsonrpc": self.VERSION, "id": number, "error": {"code": code, "message": message}})

    def cancel(self, number: object) -> None:
        """Refuse a request whose answer was put off."""
        if isinstance(number, int | str) and number in self._unanswered:
            self._unanswered[number].cancel()

    def tell(self, method: str, params: Json) -> None:
        """Send a notification that is already plain data."""
        self._send_data({"jsonrpc": self.VERSION, "method": method, "params": params})

    def _is_initialized(self) -> bool:
        try:
            return self.workspace is not None
        except RuntimeError:  # pygls has no workspace before `initialize`.
            return False

    def _order_fault(self, method: str) -> tuple[int, str] | None:
        """The error code and message, if this method may not come now."""
        if self.is_shut_down:
            return _Codes.InvalidRequest, "the server is shut down"
        if method != types.INITIALIZE and not self._is_initialized():
            return _Codes.ServerNotInitialized, "the first request must be `initialize`"
        if method == types.INITIALIZE and self._is_initialized():
            return _Codes.InvalidRequest, "the server is already initialized"
        return None

    def _receive_call(self, method: str, data: Json) -> None:
        is_request = "id" in data
        if method not in self.fm.features and method not in self.fm.builtin_features:
            if is_request:
                self.refuse(data["id"], _Codes.MethodNotFound, f"unknown method {method}")
            return
        try:
            params: object = self.converter.structure(data, types.METHOD_TO_TYPES[method][0]).params
            if isinstance(params, types.ExecuteCommandParams) and len(params.arguments or ()) != 1:
                raise ValueError("a command takes one argument")
        except Exception as error:
            reason = f"the parameters of {method} are malformed: {'; '.join(transform_error(error))}"
            logger.warning("%s", reason)
            if is_request:
                self.refuse(data["id"], _Codes.InvalidParams, reason)
            return
        if method == types.SHUTDOWN:
            for number in list(self._unanswered):
                self.cancel(number)
        if is_request:
            self.handle_message(JsonRPCRequestMessage(data["id"], method, self.VERSION, params))
        else:
            self.handle_message(JsonRPCNotification(method, self.VERSION, params))
        if method == types.SHUTDOWN:
            self.is_shut_down = True

    def _receive_response(self, data: Json) -> None:
        # An error reaches the caller as the result False. The server can go on without any answer that it asks for.
        if isinstance(number := data.get("id"), str | int):
            self.handle_message(JsonRPCResponseMessage(number, self.VERSION, data.get("result", False)))

    def _send_handler_result(self, future: Future[Any], *, msg_id: int | str) -> None:
        self._request_futures.pop(msg_id, None)
        self._unanswered.pop(msg_id, None)
        error = JsonRpcRequestCancelled(NOT_WANTED) if future.cancelled() else future.exception()
        result = None if error else future.result()
        if isinstance(result, Future):
            self._unanswered[msg_id] = result
            result.add_done_callback(partial(self._send_handler_result, msg_id=msg_id))
        elif isinstance(result, EncodedList) and self.writer:
            body = f'{{"jsonrpc":"{self.VERSION}","id":{json.dumps(msg_id)},"result":{result.text}}}'.encode()
            self.writer.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        elif error is None:
            if isinstance(result, types.InitializeResult) and not self.offers_pulling:
                result.capabilities.diagnostic_provider = None
            self._send_data({"jsonrpc": self.VERSION, "id": msg_id, "result": result})
        elif isinstance(error, RenameRefused):
            self.refuse(msg_id, types.LSPErrorCodes.RequestFailed, str(error))
        elif isinstance(error, JsonRpcException):
            self.refuse(msg_id, error.code, error.message)
        else:
            logger.error("a request failed", exc_info=error)
            self.refuse(msg_id, _Codes.InternalError, f"Abacist met a bug of its own; see its log ({error!r})")


def _accept_unknown_values(converter: Converter) -> None:
    """A newer editor may send values that an enumeration does not have yet. They stay plain, and so match nothing."""

    def structure(value: object, kind: type[Enum]) -> object:
        try:
            return kind(value)
        except ValueError:
            if isinstance(value, str | int):
                return value
            raise

    for kind in vars(types).values():
        if isinstance(kind, type) and issubclass(kind, Enum):
            converter.register_structure_hook(kind, structure)
