"""Writes the items of YAML as JSON, as their host's reader understands them."""

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from abacist.languages.jsonlogic.syntax.document.evidence import reads_data
from abacist.languages.jsonlogic.syntax.document.paths import ITEM, Steps, is_document
from abacist.languages.jsonlogic.syntax.document.pieces import first_problem
from abacist.languages.jsonlogic.syntax.source import Mark, Note, Segment, Source, shifted_problem
from abacist.languages.jsonlogic.syntax.yaml.items import Item, Kind
from abacist.languages.jsonlogic.syntax.yaml.repair import Mended, needs_quotes, read_mended
from abacist.languages.jsonlogic.syntax.yaml.scalars import (
    KUBERNETES_BOOLEANS,
    Reader,
    json_string,
    plain_key,
    plain_value,
    reader_at,
)
from abacist.languages.jsonlogic.syntax.yaml.signs import has_keys
from abacist.syntax.advice import problem_at
from abacist.syntax.tree import Problem
from abacist.text.limits import MAX_ALIAS_TEXT
from abacist.text.spans import Span, shifted
from abacist.text.wording import quoted

_COMMENT = re.compile(r"(?<!\S)#[^\r\n]*")
_HEADER = re.compile(r"[^\r\n]*")
_COLON = re.compile(r"[ \t]*:")
_INNER_MARKER = re.compile(r"\A((?:\s|#[^\r\n]*+)*+)---(?=\s)")
_OPERATOR_TAG = re.compile(r"(!(?:!|==?)?)(?::|,?\Z)")
_TYPED_TAGS = ("!!int", "!!float", "!!bool", "!!null")
_RELATIONS = ("~", ">")
_MAX_ALIGNED = 100_000


class Anchors(NamedTuple):
    values: tuple[tuple[str, str], ...] = ()  # Each name, with its value as JSON.
    expanded: int = 0  # The characters that the file's aliases have stood for so far.


class TooManyAliases(Exception):
    def __init__(self, at: Span) -> None:
        self.at = at


class Fault(NamedTuple):
    problem: Problem
    guessed: Span  # Where the JSON may not follow the YAML.
    has_lost_text: bool = False


def may_embed_flags(path: Steps, text: str) -> bool:
    """Whether a string is a flagd file inside a ConfigMap or an older resource."""
    path = path[1:] if path and is_document(path[0]) else path
    path = path[2:] if path[:2] == ("items", ITEM) else path
    if path == ("spec", "featureFlagSpec"):
        return text.lstrip().startswith("{")
    return len(path) == 2 and path[0] == "data" and has_keys(text, ["flags", "variants"])


def is_json_file(name: str, text: str) -> bool:
    return text.lstrip().startswith("{") and not name.endswith((".yaml", ".yml"))


class Translation:
    def __init__(self, text: str, anchors: Anchors) -> None:
        self.faults: list[Fault] = []
        self.json_faults: list[Problem] = []  # Of embedded JSON, for when its own parser cannot see them.
        self.first_key: Note | None = None
        self._text = text
        self._anchors = dict(anchors.values)
        self._expanded = anchors.expanded
        self._parts: list[str] = []
        self._length = 0
        self._segments: list[Segment] = []
        self._notes: list[Note] = []
        self._scalars: list[Span] = []
        self._base = 0  # What must be added to the places of the items that are being written.

    @property
    def anchors(self) -> Anchors:
        return Anchors(tuple(self._anchors.items()), self._expanded)

    def source(self) -> Source:
        return Source("".join(self._parts), tuple(self._segments), tuple(self._notes), tuple(self._comments()))

    def add_document(self, mended: Mended, path: Steps) -> None:
        if root := self._root(mended):
            self._value(root, path, root.start)

    def add_entry(self, mended: Mended, around: Steps) -> None:
        """Members or items of the collection at this path, without its brackets."""
        if root := self._root(mended):
            self._entries(root, around)

    def add_opener(self, key: Item | None, around: Steps, bracket: str, at: int) -> None:
        """The start of a collection whose entries are read one by one."""
        if key:
            self._key(key, around, set())
        self._add(bracket, at, at)

    def _root(self, mended: Mended) -> Item | None:
        if mended.problem and mended.guessed:
            problem, guessed = shifted_problem(mended.problem, self._base), shifted(mended.guessed, self._base)
            self.faults.append(Fault(problem, guessed, mended.has_lost_text))
        return mended.root

    def _add(self, text: str, start: int, end: int) -> None:
        if text:
            self._parts.append(text)
            self._segments.append(Segment(self._length, self._length + len(text), start + self._base, end + self._base))
            self._length += len(text)

    def _note(self, at: Item | Span, mark: Mark, text: str = "", value_end: int = 0) -> None:
        self._notes.append(Note(at.start + self._base, at.end + self._base, mark, text, value_end))

    def _written(self, at: Item | Span) -> str:
        return self._text[at.start + self._base : at.end + self._base]

    def _value(self, item: Item, path: Steps, after: int) -> None:
        """`after` is the end of what stands before it."""
        first_part = len(self._parts)
        if item.kind is Kind.ALIAS:
            self._add(self._expansion(item) or "null", item.start, item.end)
        elif item.kind is Kind.SCALAR:
            self._scalar(item, path)
        else:
            opener, closer = "{}" if item.kind is Kind.MAPPING else "[]"
            # In block style, the opener starts with the first entry, and ends where its key does.
            self._add(opener, item.start, item.start + 1 if item.style else min(after, item.start))
            self._entries(item, path)
            self._add(closer, item.end - 1 if item.style else item.end, item.end)
        if item.properties:
            self._properties(item, "".join(self._parts[first_part:]))

    def _properties(self, item: Item, value: str) -> None:
        self._note(item.properties or item, Mark.PROPERTY)
        if item.anchor:
            self._anchors[item.anchor] = value
        if item.tag and (found := _OPERATOR_TAG.match(self._written(item.tag))) and found[0] != "!":
            mark = Mark.TAG_AROUND_READ if reads_data(f" {value}") else Mark.TAG
            start = item.tag.start
            self._note(Span(start, start + len(found[1])), mark, found[1], item.end - start)

    def _entries(self, item: Item, path: Steps) -> None:
        if item.kind is Kind.SEQUENCE:
            for index, child in enumerate(item.children):
                self._add("," if index else "", child.start, child.start)
                self._value(child, (*path, ITEM), child.start)
                if index == 1 and path[-1:] == ("sem_ver",) and self._written(child) in _RELATIONS:
                    self._note(child, Mark.RELATION, self._written(child))
            return
        pairs = list(zip(item.children[::2], item.children[1::2], strict=True))
        seen: set[str] = set()
        for key, value in pairs:
            if key.value == "<<" and not key.style and key.kind is Kind.SCALAR:
                own = {self._name(other, path) for other, _ in pairs if other.kind is Kind.SCALAR}
                self._merge(value, path, seen, own)
                continue
            name = self._key(key, path, seen)
            colon = _COLON.match(self._text, key.end + self._base)
            self._value(value, (*path, name), colon.end() - self._base if colon else key.end)

    def _name(self, key: Item, path: Steps) -> str:
        return key.value if key.style or key.tag else plain_key(key.value, reader_at(path))

    def _key(self, key: Item, path: Steps, seen: set[str]) -> str:
        self._add("," if seen else "", key.start, key.start)
        if key.kind is Kind.SCALAR:
            name = self._name(key, path)
            self._string(key, name)
            self._note_boolean(key, path)
            if key.properties:
                self._properties(key, json_string(name))
        else:
            text = self._expansion(key) if key.kind is Kind.ALIAS else None
            name = text.strip('"') if text else self._written(key)
            self._add(json_string(name), key.start, key.end)
            if key.properties:
                self._properties(key, self._written(key).replace("var:", '"var":'))
        self._add(":", key.end, key.end)
        if reader_at((*path, name)) is Reader.FLAGD:
            if name in seen:
                self._note(key, Mark.REPEATED_KEY, name)
            elif len(self._parts) <= 4:
                self.first_key = Note(key.start, key.end, Mark.REPEATED_KEY, name)
        seen.add(name)
        return name

    def _merge(self, value: Item, path: Steps, seen: set[str], own: set[str]) -> None:
        """`<<` adds the members that the mapping does not have. Of several sources, the first wins."""
        for item in value.children if value.kind is Kind.SEQUENCE else [value]:
            first_part, first_segment, length = len(self._parts), len(self._segments), self._length
            self._value(item, path, item.start)
            text = "".join(self._parts[first_part:])
            del self._parts[first_part:], self._segments[first_segment:]
            self._length = length
            self._note(item, Mark.ALIAS)
            for name, member in _members(text):
                if name not in seen and name not in own:
                    self._add(f"{',' if seen else ''}{json_string(name)}:{member}", item.start, item.end)
                    seen.add(name)

    def _expansion(self, alias: Item) -> str | None:
        at = shifted(alias, self._base)
        self._note(alias, Mark.ALIAS)
        value = self._anchors.get(alias.value)
        if value is None:
            problem = problem_at(at, f"no anchor above this is called {quoted(alias.value)}")
            if not alias.value[0].isalnum():
                problem = needs_quotes(self._text, Span(at.start, at.start + len(f"*{alias.value}".rstrip(":"))))
            self.faults.append(Fault(problem, at, has_lost_text=True))
            return None
        self._expanded += len(value)
        if self._expanded > MAX_ALIAS_TEXT:
            raise TooManyAliases(at)
        return value

    def _scalar(self, item: Item, path: Steps) -> None:
        if item.style and may_embed_flags(path, item.value) and self._embed(item, path):
            return
        is_typed = self._written(item.tag) in _TYPED_TAGS if item.tag else not item.style
        value = plain_value(item.value, reader_at(path)) if is_typed else None
        if value is None:
            self._string(item, item.value)
        else:
            self._add(value, item.start, item.end)
            self._note_boolean(item, path)

    def _note_boolean(self, item: Item, path: Steps) -> None:
        if item.value in KUBERNETES_BOOLEANS and not (item.style or item.tag) and reader_at(path) is Reader.KUBERNETES:
            self._note(item, Mark.BOOLEAN, item.value)

    def _string(self, item: Item, value: str) -> None:
        written, content = self._written(item), json_string(value)[1:-1]
        start, end = item.start, item.end
        if item.style in ('"', "'"):
            # A quote that a repair has added is not in the text.
            start += 1 if written.startswith(item.style) else 0
            end -= 1 if len(written) > 1 and written.endswith(item.style) else 0
        if "#" in written:
            self._scalars.append(shifted(item, self._base))
        if "\n" in written or "\r" in written:
            self._note(item, Mark.LONG_TEXT)
        self._add('"', item.start, start)
        if value.lstrip().startswith("{"):  # It may be a rule.
            self._add_aligned(value, Span(start, end), as_string=True)
        else:
            self._add(content, start, end)
        self._add('"', end, item.end)

    def _add_aligned(self, value: str, at: Span, as_string: bool) -> None:
        """Add text that is written with escapes or folded lines, and find the place of each character."""
        written, position = self._written(at), 0
        for character in value if len(value) <= _MAX_ALIGNED else [value]:
            found = -1 if character.isspace() else written.find(character, position, position + 200)
            start, position = (position, position) if found < 0 else (found, found + 1)
            self._add(json_string(character)[1:-1] if as_string else character, at.start + start, at.start + position)

    def _embed(self, item: Item, path: Steps) -> bool:
        """Write the document that a string holds in place of the string. False if its places cannot be found."""
        is_block, written = item.style in ("|", ">"), self._written(item)
        header = _HEADER.match(written)
        body = Span(item.start + header.end(), item.end) if is_block and header else Span(item.start + 1, item.end - 1)
        text = self._written(body)
        if is_json_file(path[-1], item.value):
            self._scalars.append(shifted(body, self._base))
            self._note(body, Mark.JSON if is_block else Mark.QUOTED_JSON)
            if is_block:
                self._add(text, *body)
                self.json_faults += (shifted_problem(each, self._base + body.start) for each in first_problem(text))
            else:
                self._add_aligned(item.value, body, as_string=False)
                at = shifted(item, self._base)
                self.json_faults += (problem_at(at, each.message) for each in first_problem(item.value))
            return True
        if item.style != "|":
            return False
        outer_anchors, self._anchors = self._anchors, {}
        self._base += body.start
        root = self._root(read_mended(_INNER_MARKER.sub(r"\1   ", text), None))
        if root:
            self._value(root, path, 0)
        else:
            self._add("null", 0, 0)
        self._base -= body.start
        self._anchors = outer_anchors
        return True

    def _comments(self) -> Iterator[Span]:
        position = 0
        for start, end in (*sorted(self._scalars), (len(self._text), len(self._text))):
            yield from (Span(*found.span()) for found in _COMMENT.finditer(self._text, position, max(start, position)))
            position = end


def _members(text: str) -> list[tuple[str, str]]:
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        return []
    members = value.items() if isinstance(value, dict) else ()
    return [(name, json.dumps(member, ensure_ascii=False, separators=(",", ":"))) for name, member in members]
