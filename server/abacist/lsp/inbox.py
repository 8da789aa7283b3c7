"""The messages that have come and are not yet handled. Seeing them all lets a burst of typing be analysed once."""

import json
import queue
import threading
from collections import deque
from contextlib import suppress
from itertools import islice
from typing import Any, BinaryIO

from lsprotocol import types

Json = dict[str, Any]

_CHANGE = types.TEXT_DOCUMENT_DID_CHANGE
_CHUNK = 1 << 20
_LOOK_AHEAD = 500


class Closed(Exception):
    """The input ended, and all that came before is handled."""


class Inbox:
    """A thread reads the stream; everything else happens on the thread that calls."""

    def __init__(self, stream: BinaryIO) -> None:
        self._bodies: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._waiting: deque[Json] = deque()
        self._taken: Json = {}
        self._cancelled: set[int] = set()  # By the identity of a message that waits, or was taken last.
        self._has_ended = False
        self.cancelled_numbers: deque[object] = deque()  # For the caller to take. It may have put off an answer.
        self.reader = threading.Thread(target=self._read, args=(stream,), daemon=True)
        self.reader.start()

    def take(self, wait: float | None) -> Json | None:
        """The next message, or None after `wait` seconds. What is not a JSON object comes as an empty one."""
        self._cancelled.discard(id(self._taken))
        self._taken = {}
        with suppress(queue.Empty):
            if not self._waiting and not self._has_ended:
                self._add(self._bodies.get(timeout=wait))
        self._add_arrived()
        if not self._waiting:
            if self._has_ended:
                raise Closed
            return None
        message = self._waiting.popleft()
        while self._postpone(message):
            message = self._waiting.popleft()
        self._taken = self._with_later_changes(message)
        return self._taken

    def is_waiting(self) -> bool:
        """Whether `take` has something to give, which may be the end of the input."""
        self._add_arrived()
        return bool(self._waiting) or self._has_ended

    def is_cancelled(self) -> bool:
        """Whether the editor has cancelled the request that was taken last."""
        self._add_arrived()
        return id(self._taken) in self._cancelled

    def _add_arrived(self) -> None:
        while not self._bodies.empty():
            self._add(self._bodies.get())

    def _add(self, body: bytes | None) -> None:
        if body is None:
            self._has_ended = True
            return
        try:
            message = json.loads(body)
        except (ValueError, RecursionError):
            message = None
        if not isinstance(message, dict):
            self._waiting.append({})
        elif message.get("method") != types.CANCEL_REQUEST:
            self._waiting.append(message)
        elif (number := _nested_value(message, "params", "id")) is not None:
            self.cancelled_numbers.append(number)
            requests = (item for item in (self._taken, *self._waiting) if "method" in item)
            self._cancelled.update(id(item) for item in requests if item.get("id") == number)

    def _postpone(self, message: Json) -> bool:
        """Move a request for diagnostics behind later changes, and say if it was moved. It holds no position."""
        if message.get("method") == types.TEXT_DOCUMENT_DIAGNOSTIC and id(message) not in self._cancelled:
            last = None
            for other in self._waiting_for_same_document(message):
                if other.get("method") == _CHANGE:
                    last = other
                elif "id" not in other:
                    break
            if last:
                index = next(index for index, other in enumerate(self._waiting) if other is last)
                self._waiting.insert(index + 1, message)
                return True
        return False

    def _with_later_changes(self, message: Json) -> Json:
        """Merge the changes that follow into this one. Requests for diagnostics between them are postponed."""
        postponed: list[Json] = []
        while message.get("method") == _CHANGE and self._waiting and _uri(later := self._waiting[0]) == _uri(message):
            first, second = (_nested_value(item, "params", "contentChanges") for item in (message, later))
            if later.get("method") == types.TEXT_DOCUMENT_DIAGNOSTIC:
                postponed.append(self._waiting.popleft())
            elif later.get("method") == _CHANGE and isinstance(first, list) and isinstance(second, list):
                message = self._waiting.popleft()
                first += second
                message["params"]["contentChanges"] = first
            else:
                break
        self._waiting.extendleft(reversed(postponed))
        return message

    def _waiting_for_same_document(self, message: Json) -> list[Json]:
        uri = _uri(message)
        return [other for other in islice(self._waiting, _LOOK_AHEAD) if _uri(other) == uri]

    def _read(self, stream: BinaryIO) -> None:
        length = 0
        try:
            while line := stream.readline():
                name, _, value = line.partition(b":")
                if name.strip().lower().endswith(b"content-length") and value.strip().isdigit():
                    length = int(value)
                elif length and not line.strip():
                    # In parts, so that a wrong length claims no more memory than what was really sent.
                    parts = []
                    while length and (part := stream.read(min(length, _CHUNK))):
                        parts.append(part)
                        length -= len(part)
                    if not length:
                        self._bodies.put(b"".join(parts))
        finally:
            self._bodies.put(None)


def _uri(message: Json) -> object:
    return _nested_value(message, "params", "textDocument", "uri")


def _nested_value(value: object, *keys: str) -> object:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value
