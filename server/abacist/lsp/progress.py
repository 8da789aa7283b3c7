"""Shows the user how far the indexing has got."""

import itertools
from concurrent.futures import Future

from lsprotocol import types

from abacist.lsp.client import Client
from abacist.lsp.protocol import Protocol

_FEW = 3  # A run of no more files than this shows nothing, unless it is the first.


class Progress:
    def __init__(self, protocol: Protocol, client: Client) -> None:
        self._protocol = protocol
        self._client = client
        self._numbers = itertools.count(1)
        self._is_first = True
        self._token: str | None = None
        self._is_shown = False
        self._percentage = 0

    def report(self, done: int, total: int) -> None:
        if self._token is None and self._client.shows_progress and (total > _FEW or self._is_first):
            self._begin()
        elif self._token and self._is_shown and (percentage := 100 * done // total) > self._percentage:
            self._percentage = percentage
            self._tell(self._token, kind="report", percentage=percentage, message=f"{done:,} of {total:,} files")

    def end(self) -> None:
        if self._token and self._is_shown:
            self._tell(self._token, kind="end")
        self._token, self._is_shown, self._percentage = None, False, 0

    def _begin(self) -> None:
        token = self._token = f"abacist-indexing-{next(self._numbers)}"
        self._is_first = False

        def created(answer: Future[object]) -> None:
            if answer.cancelled() or answer.result() is False:
                return
            self._tell(token, kind="begin", title="Indexing", percentage=0)
            if token == self._token:
                self._is_shown = True
            else:  # The work was done before the editor answered.
                self._tell(token, kind="end")

        params = types.WorkDoneProgressCreateParams(token)
        self._protocol.send_request(types.WINDOW_WORK_DONE_PROGRESS_CREATE, params).add_done_callback(created)

    def _tell(self, token: str, **value: object) -> None:
        self._protocol.tell(types.PROGRESS, {"token": token, "value": value})
