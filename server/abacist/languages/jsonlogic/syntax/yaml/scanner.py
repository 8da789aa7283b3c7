"""Cuts YAML into the same pieces as the JSON that it stands for, and parses them."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from abacist.languages.jsonlogic.syntax.document import scanner
from abacist.languages.jsonlogic.syntax.document.paths import Steps
from abacist.languages.jsonlogic.syntax.document.pieces import Tree, parse_piece
from abacist.languages.jsonlogic.syntax.document.scanner import Mode, RuleContext
from abacist.languages.jsonlogic.syntax.document.vocabulary import Vocabulary
from abacist.languages.jsonlogic.syntax.document.walker import Expect, Position
from abacist.languages.jsonlogic.syntax.source import Mark, Note, Source, shifted_problem
from abacist.languages.jsonlogic.syntax.yaml.blocks import Block, Frame, entry_path, find_block, next_boundary
from abacist.languages.jsonlogic.syntax.yaml.items import Item, Kind, TooDeep, first_entry_end
from abacist.languages.jsonlogic.syntax.yaml.repair import read_mended
from abacist.languages.jsonlogic.syntax.yaml.signs import holds_rule
from abacist.languages.jsonlogic.syntax.yaml.translation import Anchors, Fault, TooManyAliases, Translation
from abacist.syntax.cutting import Cut, Piece
from abacist.syntax.parser import nesting_problem
from abacist.syntax.scanning import end_of_line, start_of_line
from abacist.syntax.tree import Node, Parse, Problem
from abacist.text.limits import MAX_ALIAS_TEXT
from abacist.text.spans import Span, meet

_NOT_LINE_END = re.compile(r"[^\r\n]")
_MAX_REMEMBERED = 20_000  # Characters of a block.


class State(NamedTuple):
    """Between two blocks."""

    mode: Mode
    frames: tuple[Frame, ...] = ()
    documents: int = 0
    anchors: Anchors = Anchors()


@dataclass(frozen=True)
class YamlPiece:
    """What the parser needs of a piece. The fields that are not compared let a feature read its block again."""

    source: Source
    block: str = field(compare=False)
    span: Span = field(compare=False)  # In the block.
    state: State = field(compare=False)  # Before the block.


@dataclass(frozen=True, eq=False)
class _Reading:
    pieces: list[Cut]  # Their ends count from the start of the block.
    after: State
    is_broken: bool = False
    is_refused: bool = False  # It passes a limit, so nothing after it is read.


class _Inside(NamedTuple):
    """Between two pieces of one block. It equals no other state, so a block is always cut again as a whole."""

    reading: _Reading
    number: int
    reach: int  # From the start of the block.


def scan(text: str, start: int, state: object, vocabulary: Vocabulary) -> Cut:
    if isinstance(state, State):
        state = _read_next(text, start, state, vocabulary)
    assert isinstance(state, _Inside)
    reading, number, reach = state
    cut, origin = reading.pieces[number], start - (reading.pieces[number - 1].end if number else 0)
    if reading.is_refused:
        return cut._replace(end=len(text), reach=len(text))
    after = _Inside(reading, number + 1, reach) if number + 1 < len(reading.pieces) else reading.after
    return cut._replace(end=origin + cut.end, reach=min(origin + reach, len(text)), state=after)


def _read_next(text: str, start: int, state: State, vocabulary: Vocabulary) -> _Inside:
    block = find_block(text, start, state.frames, state.documents, state.mode, vocabulary)
    reading, reach = _read(text, start, block, state, vocabulary), block.reach
    if reading.is_broken and block.frames and block.end < len(text):
        reach = len(text)
        if end := _true_end(text, block, reading.after, vocabulary):
            reading = _read(text, start, block._replace(end=end), state, vocabulary)
    return _Inside(reading, 0, reach - start)


def _true_end(text: str, block: Block, after: State, vocabulary: Vocabulary) -> int | None:
    """Where a broken block ends, if a bracket or a quote goes on in lines that are indented less."""
    length, is_valid = first_entry_end(text[block.content :])
    if not text[block.end : block.content + length].strip():
        return None
    following = find_block(text, block.end, after.frames, after.documents, after.mode, vocabulary)
    if not (is_valid or (following.frames and _read(text, block.end, following, after, vocabulary).is_broken)):
        return None  # The closer is only missing.
    return next_boundary(text, block.content + length - 1, block.frames) or len(text)


def _read(text: str, start: int, block: Block, state: State, vocabulary: Vocabulary) -> _Reading:
    key = block.key and (block.key[0] - start, block.key[1] - start)
    own = block._replace(content=block.content - start, end=block.end - start, reach=0, key=key)
    read = _remembered if own.end <= _MAX_REMEMBERED else _read_block
    return read(text[start : block.end], own, state, vocabulary)


def _read_block(text: str, block: Block, state: State, vocabulary: Vocabulary) -> _Reading:
    try:
        translation = _translate(text, block, state.anchors if block.frames else state.anchors._replace(values=()))
    except TooDeep as error:
        return _refusal(text, state, nesting_problem(Span(error.offset, error.offset + 1)))
    except TooManyAliases as error:
        message = f"the aliases of this file stand for more than {MAX_ALIAS_TEXT:,} characters"
        return _refusal(text, state, Problem(*error.at, message, code="limit-exceeded"))
    source, faults = translation.source(), translation.faults
    cuts = list(_json_cuts(source.json, block, state.mode, vocabulary, keeps_closers=bool(translation.json_faults)))
    if translation.json_faults and not any(_has_problem(source.json, *cut) for cut in cuts):
        faults = [*faults, *(Fault(problem, Span(*problem[:2]), True) for problem in translation.json_faults)]
    pieces: list[Cut] = []
    start = 0
    for index, (first, cut) in enumerate(cuts):
        is_rule = isinstance(cut.context, RuleContext)
        end = source.end_of(cut.end) if is_rule else source.start_of(cut.end)
        # What an alias stands for may be several pieces, and then all but the last are empty.
        end = len(text) if index + 1 == len(cuts) else max(min(end, len(text) - 1), start)
        own = [fault for fault in faults if meet(fault.guessed, Span(start, end))]
        part = source.part(Span(first, cut.end), Span(start, end))._replace(
            problems=tuple(shifted_problem(fault.problem, -start) for fault in own),
            has_lost_text=any(fault.has_lost_text for fault in own),
        )
        if part.has_lost_text and holds_rule(text, vocabulary):
            part = part._replace(notes=(*part.notes, Note(0, 0, Mark.LOST_RULE)))
        if index == 0 and block.frames and not block.frames[-1].is_sequence and translation.first_key:
            part = part._replace(member=(block.path, translation.first_key))
        pieces.append(Cut(end, cut.kind, end, None, cut.context, YamlPiece(part, text, Span(start, end), state)))
        start = end
    frames = (*block.frames, block.opened) if block.opened else block.frames
    after = State(state.mode, frames, state.documents + (0 if block.frames else 1), translation.anchors)
    return _Reading(pieces, after, is_broken=bool(translation.faults))


_remembered = lru_cache(maxsize=64)(_read_block)  # An edit cuts the blocks near it again, though they are unchanged.


def _translate(text: str, block: Block, anchors: Anchors) -> Translation:
    translation = Translation(text, anchors)
    if block.opened:
        key, bracket = None, "[" if block.opened.is_sequence else "{"
        if block.key:
            written = text[slice(*block.key)]
            quote = written[0] if written[0] in "\"'" else ""
            key = Item(Kind.SCALAR, *block.key, written.strip(quote), quote)
        translation.add_opener(key, block.path, bracket, text.index(":", key.end) + 1 if key else block.content)
        return translation
    code = _NOT_LINE_END.sub(" ", text[: block.content]) + text[block.content :]
    if block.frames:
        mended = read_mended(code, Kind.SEQUENCE if block.frames[-1].is_sequence else Kind.MAPPING)
        translation.add_entry(mended, block.path)
    elif block.content < len(text):
        translation.add_document(read_mended(code, None), block.path)
    return translation


def _refusal(text: str, state: State, problem: Problem) -> _Reading:
    piece = YamlPiece(Source("", (), problems=(problem,), has_lost_text=True), text, Span(0, len(text)), state)
    return _Reading([Cut(len(text), scanner.STRETCH, 0, None, Position(), piece)], state, is_refused=True)


def _json_cuts(
    text: str, block: Block, mode: Mode, vocabulary: Vocabulary, keeps_closers: bool
) -> Iterator[tuple[int, Cut]]:
    """Each with its start. The brackets after the last rule make no piece."""
    if block.frames:
        frame = block.frames[-1]
        path, expects = entry_path(frame), Expect.VALUE if frame.is_sequence else Expect.KEY
        position = Position("}" * len(frame.path) + ("]" if frame.is_sequence else "}"), path, expects)
    else:
        position = Position("]" * len(block.path), block.path)
    if block.opened:
        yield 0, Cut(len(text), scanner.STRETCH, 0, None, position)
        return
    is_whole_file = bool(text) and not (block.path or block.frames)
    state: object = scanner.State(
        mode._replace(is_named=False) if is_whole_file else Mode(places=mode.places), position
    )
    start, padded = 0, text + " "  # So that the scanner does not take the end of a rule for that of the file.
    while start == 0 or (start < len(text) and (keeps_closers or text[start:].strip("]} \t\r\n"))):
        assert isinstance(state, scanner.State)
        cut = scanner.scan(padded, start, state, vocabulary)
        kind = scanner.STRETCH if cut.kind == scanner.LAST_STRETCH else cut.kind
        yield start, cut._replace(end=min(cut.end, len(text)), kind=kind)
        start, state = cut.end, cut.state


def _has_problem(text: str, start: int, cut: Cut) -> bool:
    tree = parse_piece(Piece(text[start : cut.end], cut), lambda path: False).tree
    return isinstance(tree, Tree) and bool(tree.problems or tree.bracket_error)


def json_piece(piece: Piece) -> Piece:
    """The piece of JSON that a piece of YAML stands for."""
    assert isinstance(piece.content, YamlPiece)
    return Piece(piece.content.source.json, Cut(0, piece.kind, 0, None, piece.context))


def takes_comment(piece: Piece, offset: int) -> bool:
    """False in a line that has some of a long string, or of embedded JSON."""
    assert isinstance(piece.content, YamlPiece)
    line = Span(start_of_line(piece.text, offset), end_of_line(piece.text, offset))
    marks = (Mark.LONG_TEXT, Mark.JSON, Mark.QUOTED_JSON)
    return not any(note.mark in marks and meet(note, line) for note in piece.content.source.notes)


def pieces_from(text: str, start: int, state: object, vocabulary: Vocabulary) -> Iterator[tuple[int, Piece]]:
    """Each with its start."""
    while start < len(text):
        cut = scan(text, start, state, vocabulary)
        yield start, Piece(text[start : cut.end], cut)
        start, state = cut.end, cut.state


def parse(piece: Piece, matters_to_host: Callable[[Steps], bool], vocabulary: Vocabulary) -> Parse:
    """The tree's members keep the offsets of the JSON. Its children, which only features read, have the YAML's."""
    source = _source_of(piece, vocabulary)
    tree = parse_piece(Piece(source.json, Cut(0, piece.kind, 0, None, piece.context)), matters_to_host).tree
    assert isinstance(tree, Tree)
    tree.source, tree.end = source, len(piece.text)
    tree.children = [_placed(child, source) for child in tree.children if child]
    tree.problems += source.problems
    if source.has_lost_text:
        tree.bracket_error = source.problems[0]
    # A file that passes a limit cannot be read far enough to know whether it holds rules.
    limits = [problem for problem in source.problems if problem.code == "limit-exceeded"]
    return Parse(tree, limits, source.comments)


def _source_of(piece: Piece, vocabulary: Vocabulary) -> Source:
    """A feature may try an edit on a copy of a piece. Its block is then read again."""
    content = piece.content
    assert isinstance(content, YamlPiece)
    block, (start, end) = content.block, content.span
    if block[start:end] == piece.text or content.source.has_lost_text:
        return content.source
    problems: tuple[Problem, ...] = ()
    for offset, other in pieces_from(block[:start] + piece.text + block[end:], 0, content.state, vocabulary):
        assert isinstance(other.content, YamlPiece)
        if offset == start and (other.kind, type(other.context)) == (piece.kind, type(piece.context)):
            return other.content.source
        problems += other.content.source.problems
    return content.source._replace(problems=problems)


def _placed(node: Node, source: Source) -> Node:
    return Node(node.kind, *source.place(node), node.text, [_placed(child, source) for child in node.children])
