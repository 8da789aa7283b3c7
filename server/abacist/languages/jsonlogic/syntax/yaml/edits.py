"""Turns a fix of the JSON into one of the YAML that it stands for, in the style of that YAML."""

import re
from collections.abc import Iterator

from abacist.languages.jsonlogic.syntax.nodes import abridged_text, unquoted
from abacist.languages.jsonlogic.syntax.parsing import PARSER
from abacist.languages.jsonlogic.syntax.source import Mark, Source
from abacist.languages.jsonlogic.syntax.yaml.scalars import spelled
from abacist.syntax.scanning import start_of_line
from abacist.syntax.tree import Node
from abacist.text.limits import MAX_FILE_SIZE
from abacist.text.spans import Edit, Fix, Span, Spanned, apply_edits, common_prefix

_SCALARS = ("STRING", "NUMBER", "true", "false", "null")
_REST_OF_LINE = re.compile(r"[ \t]*#[^\r\n]*|")
_UNTOUCHABLE = (Mark.ALIAS, Mark.PROPERTY, Mark.QUOTED_JSON)


def yaml_fix(fix: Fix, text: str, kind: str, source: Source) -> Fix | None:
    """`text` and `kind` are the piece's. None if the fix would lose a comment, an anchor or an alias."""
    places = [source.place(edit) for edit in fix.edits]
    if all(source.is_in(place, Mark.JSON) for place in places):
        return fix._replace(edits=tuple(Edit(*at, edit.text) for at, edit in zip(places, fix.edits, strict=True)))
    edits = _Rewriter(text, source).edits(apply_edits(source.json, fix.edits), kind)
    kept: list[Spanned] = [*source.comments, *(note for note in source.notes if note.mark in _UNTOUCHABLE)]
    if not edits or any(edit.start < span.end and span.start < edit.end for edit in edits for span in kept):
        return None
    return fix._replace(edits=tuple(edits))


def _flow(node: Node) -> str:
    return abridged_text(node, MAX_FILE_SIZE)


class _Rewriter:
    def __init__(self, text: str, source: Source) -> None:
        self._text = text
        self._source = source

    def edits(self, json: str, kind: str) -> list[Edit]:
        old, new = PARSER.lex(self._source.json).tokens, PARSER.lex(json).tokens
        changed = [pair for pair in zip(old, new, strict=False) if pair[0].text != pair[1].text]
        if len(old) == len(new) and all(token.kind in _SCALARS for pair in changed for token in pair):
            return [self._replacement(*pair) for pair in changed]
        if kind not in ("value", "member"):
            return []
        before, after = PARSER.parse(self._source.json, kind), PARSER.parse(json, kind)
        return [] if before.problems or after.problems else list(self._changes(before.tree, after.tree, None))

    def _changes(self, old: Node, new: Node, key: Node | None) -> Iterator[Edit]:
        if _flow(old) == _flow(new):
            return
        if old.kind == new.kind == "member":
            yield from self._changes(old.children[0], new.children[0], None)
            yield from self._changes(old.children[1], new.children[1], old.children[0])
        elif old.kind == new.kind and len(old.children) == len(new.children) > 0:
            for pair in zip(old.children, new.children, strict=True):
                yield from self._changes(*pair, None)
        elif old.kind == new.kind == "array" and old.children and new.children and (edit := self._splice(old, new)):
            yield edit
        elif key and old.children and self._is_block(old):
            # A sequence in block style may be indented as far as its key, and one in brackets may not.
            yield Edit(self._source.place(key).end, self._source.place(old).end, f": {_flow(new)}")
        else:
            yield self._replacement(old, new)

    def _is_block(self, node: Node) -> bool:
        return not self._text.startswith(("[", "{"), self._source.place(node).start)

    def _replacement(self, old: Node, new: Node) -> Edit:
        at = self._source.place(old)
        quote = self._text[at.start : at.start + 1]
        written = spelled(unquoted(new.text), quote if quote in "\"'" else "") if new.kind == "STRING" else _flow(new)
        return Edit(*at, f" {written}" if at.start == at.end else written)

    def _splice(self, old: Node, new: Node) -> Edit | None:
        """If items are only added at one end, or removed from the last one, the others stay as they are written."""
        before, after = [*map(_flow, old.children)], [*map(_flow, new.children)]
        same, place = common_prefix(before, after), self._source.place
        start, end = place(old).start, place(old.children[-1]).end
        if same == len(after):
            return Edit(place(old.children[same - 1]).end, end, "")
        is_block, line = self._is_block(old), start_of_line(self._text, start)
        if is_block and line == 0:
            return None  # Its line starts in another piece, so its indentation is not known.
        separator = f"\n{' ' * (start - line)}- " if is_block else ", "
        if same == len(before):
            rest = _REST_OF_LINE.match(self._text, end)
            at = rest.end() if rest and is_block else end
            return Edit(at, at, "".join(separator + item for item in after[same:]))
        if after[-len(before) :] == before:
            first = Span(start + 2, start + 2) if is_block else place(old.children[0])
            return Edit(first.start, first.start, "".join(item + separator for item in after[: -len(before)]))
        return None
