"""The server object, and the way in which a feature about one document is added to it."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from pygls.exceptions import JsonRpcRequestCancelled
from pygls.lsp.server import LanguageServer

from abacist import __version__
from abacist.lsp.protocol import NOT_WANTED, Protocol
from abacist.lsp.scheduler import Scheduler, once_slow
from abacist.lsp.session import Session
from abacist.semantics.files import File
from abacist.text.interruption import Interrupted, stop_when
from abacist.text.lines import LineIndex

logger = logging.getLogger("abacist")

P = TypeVar("P")
Handler = Callable[[Session, File, P], object]
SettingsHandler = Callable[[Session, LineIndex, P], object]


class Server(LanguageServer):
    protocol: Protocol
    session: Session

    def __init__(self) -> None:
        super().__init__("abacist", __version__, protocol_cls=Protocol)
        self.scheduler = Scheduler()
        self.is_cancelled: Callable[[], bool] = lambda: False  # Asks about the request that is being answered.

    @contextmanager
    def cancellable(self) -> Iterator[None]:
        """Slow work inside this stops if the editor cancels the request."""
        try:
            with stop_when(once_slow(lambda spent: self.is_cancelled())):
                yield
        except Interrupted:
            raise JsonRpcRequestCancelled(NOT_WANTED) from None

    def on_document(
        self,
        method: str,
        handler: Handler[Any],
        options: object = None,
        *,
        reads_workspace: bool = False,
        in_settings: SettingsHandler[Any] | None = None,
    ) -> None:
        """The answer is null for a document in another language. `reads_workspace`: it depends on other files too.

        `in_settings` answers for an open settings file.
        """

        def handle(params: Any) -> object:
            if reads_workspace:
                self.session.disk.catch_up()
            holder = params.item if hasattr(params, "item") else params.text_document
            if in_settings and (lines := self.session.documents.settings_text(holder.uri)):
                return in_settings(self.session, lines, params)
            with self.cancellable(), self.session.reading(holder.uri) as file:
                return handler(self.session, file, params) if file else None

        self.feature(method, options)(handle)

    def report_server_error(self, error: Exception, source: object) -> None:
        # The default would raise a pop-up on every keystroke.
        logger.error("a handler failed", exc_info=error)
