"""Cuts a text into declarations, and after an edit cuts again only near it."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from abacist.text.interruption import checkpoint
from abacist.text.offsets import Offsets
from abacist.text.spans import Edit

_NEAR = 2_000  # Few scans look further than this past their end, so the pieces of those that do are kept in a set.


class Cut(NamedTuple):
    """A scanner's answer: where the piece that starts here ends.

    A scanner may look at the one character before its start and no further back. Whatever else it must know of earlier
    text, it passes on in `state`. Comments belong to the declaration below them; white space, to the piece before it.
    Only a piece with `content` may be empty.
    """

    end: int
    kind: str  # By default, the grammar's start rule for this piece.
    reach: int  # An edit at or before this offset could change the answer. The text's length, if it read to the end.
    state: Hashable = None  # What the scan of the next piece starts with.
    context: Hashable = None  # What the parser and checker must know of this piece's surroundings.
    content: Hashable = None  # What the scanner read of it, for the parser. Unlike `context`, an edit may change it.


Scanner = Callable[[str, int, Hashable], Cut]
"""Takes the text, a start, and the state that the last piece left, if there is one."""


class Piece:
    """A stretch of text between two cuts. It holds nothing that depends on where it is, besides `index`."""

    __slots__ = ("ahead", "content", "context", "index", "kind", "state", "text")

    def __init__(self, text: str, cut: Cut) -> None:
        self.text = text
        self.kind = cut.kind
        self.context = cut.context
        self.content = cut.content
        self.state = cut.state
        self.ahead = max(cut.reach - cut.end, 0)
        self.index = 0


class Pieces:
    """The pieces of a text, which cover it without gaps. There is always at least one."""

    def __init__(self, scanner: Scanner) -> None:
        self._scanner = scanner
        self.items: list[Piece] = []
        self.starts = Offsets()
        self._looking_far: set[Piece] = set()

    def update(self, text: str, edit: Edit) -> tuple[int, int, list[Piece]]:
        """Follow an edit that resulted in `text`. Returns the range of old pieces that went, and those that came."""
        items, starts = self.items, self.starts
        first = self._first_affected(edit.start)
        edit_end = edit.start + len(edit.text)
        shift = edit_end - edit.end
        position, state = (starts[first], items[first - 1].state) if first else (0, None)
        last = len(items)
        new: list[Piece] = []
        new_starts = []
        while position < len(text) or not (first or new):
            checkpoint()
            piece = self._untouched(position, state, edit.start)
            if piece is None:
                cut = self._scanner(text, position, state)
                piece = Piece(text[position : cut.end], cut)
            new.append(piece)
            new_starts.append(position)
            position, state = position + len(piece.text), piece.state
            # Past the edit, an old piece that starts here in the same state is still right, and so are all after it.
            if edit_end < position < len(text):
                old = starts.find(position - shift)
                if old > 0 and starts[old] == position - shift and items[old - 1].state == state:
                    last = old
                    break
        self._looking_far.difference_update(items[first:last])
        self._looking_far.update(piece for piece in new if piece.ahead > _NEAR)
        items[first:last] = new
        starts.splice(first, last, new_starts, shift)
        for index in range(first, first + len(new) if len(new) == last - first else len(items)):
            items[index].index = index
        return first, last, new

    def _untouched(self, position: int, state: Hashable, offset: int) -> Piece | None:
        """The old piece that starts here in this state, if its scan stopped before the offset of an edit."""
        index = self.starts.find(position) if position < offset else -1
        if index > 0 and self.starts[index] == position and self.items[index - 1].state == state:
            return None if self._looked_at(self.items[index], offset) else self.items[index]
        return None

    def _looked_at(self, piece: Piece, offset: int) -> bool:
        return self.starts[piece.index] + len(piece.text) + piece.ahead >= offset

    def _first_affected(self, offset: int) -> int:
        here = max(self.starts.find(offset), 0)
        near = self.items[max(self.starts.find(offset - _NEAR) - 1, 0) : here]
        earlier = (piece for piece in (*near, *self._looking_far) if piece.index < here)
        return min((piece.index for piece in earlier if self._looked_at(piece, offset)), default=here)
