"""pygls' protocol, mended where it would corrupt text, leave a request unanswered, or be slow.

pygls splits lines at form feeds and U+2028, which LSP does not, so the text of documents is taken out of its hands.
"""

import logging
from concurrent.futures import Future
from typing import Any

from cattrs import transform_error
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.protocol import LanguageServerProtocol

from abacist.ide.rename import Refusal
from abacist.lsp.inbox import Json

logger = logging.getLogger("abacist")

_DOCUMENT_SYNC = (types.TEXT_DOCUMENT_DID_OPEN, types.TEXT_DOCUMENT_DID_CHANGE, types.TEXT_DOCUMENT_DID_CLOSE)
_Codes = types.ErrorCodes


class Protocol(LanguageServerProtocol):
    offers_pulling = False  # Of diagnostics. An editor that is offered it does it, and would show pushed ones twice.

    @property
    def is_shut_down(self) -> bool:
        return self._shutdown

    def receive(self, data: Json) -> None:
        """Every request gets an answer, whatever is wrong with it."""
        method = data.get("method")
        if method is None and ("result" in data or "error" in data):
            self._receive_response(data)
        elif not isinstance(method, str):
            self.refuse(data.get("id"), _Codes.InvalidRequest if data else _Codes.ParseError, "this is not a message")
        elif fault := self._out_of_turn(method):
            if "id" in data:
                self.refuse(data["id"], *fault)
        else:
            self._receive_call(method, data)

    def refuse(self, number: object, code: int, message: str) -> None:
        self._send_data({"jsonrpc": self.VERSION, "id": number, "error": {"code": code, "message": message}})

    def tell(self, method: str, params: Json) -> None:
        """Send a notification that is already plain data."""
        self._send_data({"jsonrpc": self.VERSION, "method": method, "params": params})

    def _out_of_turn(self, method: str) -> tuple[int, str] | None:
        if self._shutdown:
            return _Codes.InvalidRequest, "the server is shut down"
        if self._workspace is None and method != types.INITIALIZE:
            return _Codes.ServerNotInitialized, "the first request must be `initialize`"
        if self._workspace is not None and method == types.INITIALIZE:
            return _Codes.InvalidRequest, "the server is already initialized"
        return None

    def _receive_call(self, method: str, data: Json) -> None:
        is_request = "id" in data
        if method not in self.fm.features and method not in self.fm.builtin_features:
            if is_request:
                self.refuse(data["id"], _Codes.MethodNotFound, f"unknown method {method}")
            return
        try:
            params: object = self._converter.structure(data, types.METHOD_TO_TYPES[method][0]).params
            if isinstance(params, types.ExecuteCommandParams) and len(params.arguments or ()) != 1:
                raise ValueError("a command takes one argument")
        except Exception as error:
            reason = f"the parameters of {method} are malformed: {'; '.join(transform_error(error))}"
            logger.warning("%s", reason)
            if is_request:
                self.refuse(data["id"], _Codes.InvalidParams, reason)
            return
        if is_request:
            self._handle_request(data["id"], method, params)
        else:
            self._handle_notification(method, params)

    def _receive_response(self, data: Json) -> None:
        # A refusal comes to the caller as False: the server asks for nothing that it cannot do without.
        if isinstance(number := data.get("id"), str | int):
            self._handle_response(number, data.get("result", False))

    def _send_handler_result(self, future: Future[Any], *, msg_id: int | str) -> None:
        self._request_futures.pop(msg_id, None)
        error = future.exception()
        if error is None:
            if isinstance(result := future.result(), types.InitializeResult) and not self.offers_pulling:
                result.capabilities.diagnostic_provider = None
            self._send_data({"jsonrpc": self.VERSION, "id": msg_id, "result": result})
        elif isinstance(error, Refusal):
            self.refuse(msg_id, types.LSPErrorCodes.RequestFailed, str(error))
        elif isinstance(error, JsonRpcException):
            self.refuse(msg_id, error.code, error.message)
        else:
            logger.error("a request failed", exc_info=error)
            self.refuse(msg_id, _Codes.InternalError, f"Abacist met a bug of its own; see its log ({error!r})")

    def _register_builtin_features(self) -> None:
        super()._register_builtin_features()  # type: ignore[no-untyped-call]
        for method in _DOCUMENT_SYNC:
            del self.fm.builtin_features[method]
