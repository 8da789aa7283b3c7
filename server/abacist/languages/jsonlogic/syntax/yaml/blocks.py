"""Finds, by indentation alone, the blocks in which YAML is read. After an edit only one block is read again.

A block is a short document, an entry of a long collection, or the line that opens a long collection.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from abacist.languages.jsonlogic.syntax.document.evidence import is_likely_place, is_remark
from abacist.languages.jsonlogic.syntax.document.paths import ITEM, Steps, document_step
from abacist.languages.jsonlogic.syntax.document.scanner import Mode, user_places
from abacist.languages.jsonlogic.syntax.document.vocabulary import Vocabulary
from abacist.languages.jsonlogic.syntax.spelling import is_word_of_its_own, meant_operator
from abacist.languages.jsonlogic.syntax.yaml.scalars import plain_key, reader_at
from abacist.languages.jsonlogic.syntax.yaml.translation import is_json_file, may_embed_flags
from abacist.syntax.scanning import start_of_line

_LONG = 1_500  # Characters. A collection that is shorter is read whole.
_EMPTY_LINES = r"(?:[ \t]*+(?:#[^\r\n]*+)?(?:\r\n?|\n|\Z))*+"
_MARKER = r"(?:---|\.\.\.)(?!\S)"
_ITEM = r"-(?!\S)"
_KEY = r"""(?P<key>"[^"\\\r\n]*+"|'[^'\r\n]*+'|[\w$][\w$./-]*+)[ \t]*+:(?!\S)"""
_GAP = re.compile(_EMPTY_LINES)
_PROLOGUE = re.compile(rf"(?:{_EMPTY_LINES}(?:%[^\r\n]*+|{_MARKER}))*+{_EMPTY_LINES}")
_DOCUMENT_END = re.compile(_MARKER)
_FIRST_LINE = re.compile(rf"(?P<indent> *+)(?:{_ITEM}|{_KEY})")
_OPENING_LINE = re.compile(rf" *+{_KEY}(?P<scalar>[ \t]++\|[-+]?)?[ \t]*+(?:#[^\r\n]*+)?(?:\r\n?|\n)")
_INDENT = re.compile(r"( *+)(-(?!\S))?")


class Frame(NamedTuple):
    """A long collection, whose entries are read one by one."""

    indent: int
    is_sequence: bool
    path: Steps


class Block(NamedTuple):
    content: int  # Where it starts, after comments and the marks of a document.
    end: int
    reach: int
    frames: tuple[Frame, ...]  # Around it. A whole document has none.
    path: Steps  # Of the collection that it is an entry of, or of the document that it is.
    opened: Frame | None = None  # If it is only the line that opens a long collection.
    key: tuple[int, int] | None = None  # In such a line.


def find_block(
    text: str, start: int, frames: tuple[Frame, ...], documents: int, mode: Mode, vocabulary: Vocabulary
) -> Block:
    """`frames` are those that are open, and `documents` counts those that have begun."""
    content = _skip(_GAP, text, start)
    if frames and not _DOCUMENT_END.match(text, content):
        frames = _frames_at(text, content, frames)
        return _opening_line(text, content, frames, mode, vocabulary) or _whole(text, content, frames, frames[-1].path)
    content, path = _skip(_PROLOGUE, text, start), (document_step(documents + 1),) if documents else ()
    frame = _long_collection(text, content, (), path)
    if frame and not (mode.is_one_rule or _may_be_root_rule(text, content, frame, vocabulary)):
        return Block(content, content, content + 2 * _LONG, (), path, frame)
    return _whole(text, content, (), path)


def next_boundary(text: str, start: int, frames: tuple[Frame, ...], limit: int | None = None) -> int | None:
    """The next line that starts an entry of one of the frames, or a document."""
    shapes = tuple((frame.indent, frame.is_sequence) for frame in frames)
    found = _boundary(shapes).search(text, start, len(text) if limit is None else limit)
    return found.start() + 1 if found and (limit is None or found.end() < limit - 4) else None


@lru_cache(maxsize=64)
def _boundary(shapes: tuple[tuple[int, bool], ...]) -> re.Pattern[str]:
    """A line that fits no frame is left in the block before it, where the reader refuses it."""
    member = r"(?![-:](?!\S))[^\s#\]},]"
    entries = (f" {{{indent}}}{_ITEM if is_sequence else member}" for indent, is_sequence in shapes)
    return re.compile(rf"[\r\n](?:{'|'.join([_MARKER, *entries])})")


def _skip(pattern: re.Pattern[str], text: str, start: int) -> int:
    found = pattern.match(text, start)
    return found.end() if found else start


def _frames_at(text: str, content: int, frames: tuple[Frame, ...]) -> tuple[Frame, ...]:
    found = _INDENT.match(text, content)
    shape = (len(found[1]), bool(found[2])) if found else None
    depth = next((depth for depth, frame in enumerate(frames, 1) if frame[:2] == shape), len(frames))
    return frames[:depth]


def _whole(text: str, content: int, frames: tuple[Frame, ...], path: Steps) -> Block:
    end = next_boundary(text, content, frames) or len(text)
    is_long = end - content > _LONG // 2  # Then the choice to read it whole may rest on text after it.
    return Block(content, end, _skip(_INDENT, text, end) + (_LONG if is_long else 4), frames, path)


def _long_collection(text: str, content: int, frames: tuple[Frame, ...], path: Steps) -> Frame | None:
    line = _FIRST_LINE.match(text, content, content + _LONG)
    if line is None or start_of_line(text, content) != content or len(text) < content + _LONG:
        return None
    if next_boundary(text, max(content - 1, 0), frames, content + _LONG):
        return None
    frame = Frame(len(line["indent"]), not line["key"], path)
    # A sequence may be indented as far as its key.
    return frame if not frames or frame.indent + frame.is_sequence > frames[-1].indent else None


def _opening_line(
    text: str, content: int, frames: tuple[Frame, ...], mode: Mode, vocabulary: Vocabulary
) -> Block | None:
    line = _OPENING_LINE.match(text, content)
    if line is None or frames[-1].is_sequence:
        return None
    path, inner = (*frames[-1].path, key_name(line["key"], frames[-1].path)), _skip(_GAP, text, line.end())
    frame = _long_collection(text, inner, frames, path)
    start = text[inner : inner + _LONG]
    if frame is None or "<<" in start or _may_be_rule(text, inner, frame, mode, vocabulary):
        return None
    if line["scalar"] and (is_json_file(path[-1], start) or not may_embed_flags(path, start)):
        return None
    return Block(content, inner, inner + _LONG, frames, frames[-1].path, frame, line.span("key"))


def key_name(written: str, path: Steps) -> str:
    return written[1:-1] if written[0] in "\"'" else plain_key(written, reader_at(path))


def _may_be_rule(text: str, content: int, frame: Frame, mode: Mode, vocabulary: Vocabulary) -> bool:
    """A rule is read whole, however long it is."""
    if frame.is_sequence:
        return False
    path = frame.path
    if is_likely_place(path) or any(vocabulary.host_slots.find(path)) or any(user_places(mode.places).find(path)):
        return True
    return _starts_with_operator(text, content, frame, vocabulary)


def _may_be_root_rule(text: str, content: int, frame: Frame, vocabulary: Vocabulary) -> bool:
    if frame.is_sequence:
        return False
    limit = content + _LONG
    while (line := _FIRST_LINE.match(text, content, limit)) and line["key"] and is_remark(key_name(line["key"], ())):
        content = next_boundary(text, content, (frame,), limit) or limit
    return _starts_with_operator(text, content, frame, vocabulary)


def _starts_with_operator(text: str, content: int, frame: Frame, vocabulary: Vocabulary) -> bool:
    line = _FIRST_LINE.match(text, content, content + _LONG)
    if line is None or not line["key"]:
        return True
    name = key_name(line["key"], frame.path)
    meant = meant_operator(name, vocabulary.core)
    return name in vocabulary.known or (meant is not None and not is_word_of_its_own(name, meant))


def entry_path(frame: Frame) -> Steps:
    """The path with which the scanner of JSON stands before an entry."""
    return (*frame.path, ITEM if frame.is_sequence else "")
