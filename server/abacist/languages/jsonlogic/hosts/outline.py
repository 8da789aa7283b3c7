"""The whole document as a tree, put together from its pieces. An edit inside a rule leaves it as it is."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, cast

from abacist.languages.jsonlogic.data.json_schema import Pointer
from abacist.languages.jsonlogic.data.values import Value
from abacist.languages.jsonlogic.syntax.document.paths import is_document
from abacist.languages.jsonlogic.syntax.document.pieces import Member, Tree
from abacist.languages.jsonlogic.syntax.document.scanner import RuleContext
from abacist.languages.jsonlogic.syntax.nodes import value_of
from abacist.semantics.analysis import locate
from abacist.semantics.files import File, Unit
from abacist.semantics.queries import query
from abacist.semantics.symbols import Location
from abacist.syntax.tree import Node

PIECE = ("file", "piece")  # Every unit declares this key.
RULE = "rule"  # The kind of a part that is a piece of its own.
_CONTAINERS = ("{", "[", "object")  # The last is the kind of a rule's node.


class Entry(NamedTuple):
    """A value of the document, without its place in the text."""

    depth: int
    key: str
    kind: str  # Of its first token, or RULE.
    text: str
    unit: Unit
    number: int  # Among the members of its unit.


class Part:
    __slots__ = ("_members", "children", "entry")

    def __init__(self, entry: Entry) -> None:
        self.entry = entry
        self.children: list[Part] = []
        self._members: dict[str, Part] | None = None

    @property
    def members(self) -> dict[str, "Part"]:
        if self._members is None:
            self._members = {child.entry.key: child for child in self.children} if self.entry.kind == "{" else {}
        return self._members

    @property
    def items(self) -> list["Part"]:
        return self.children if self.entry.kind == "[" else []

    def scalar(self, key: str) -> Value:
        """The value of a member, or None if that is no string, number or boolean."""
        member = self.members.get(key)
        return member.value() if member and member.entry.kind not in ("{", "[", RULE) else None

    def value(self) -> Value:
        """As plain data. A query that asks depends on the text of the rules in it."""
        kind = self.entry.kind
        if kind == "{":
            return {key: member.value() for key, member in self.members.items()}
        if kind == "[":
            return [item.value() for item in self.children]
        if kind == RULE:
            return value_of(cast(Tree, self.entry.unit.tree).members[0].value, keeps_points=True)
        return value_of(Node(kind, 0, 0, self.entry.text), keeps_points=True)

    def steps(self) -> Iterator[tuple[str | int, "Part"]]:
        yield from self.members.items()
        yield from enumerate(self.items)


class Outline(NamedTuple):
    roots: list[Part]  # A YAML file may have several documents.
    is_broken: bool  # The text between the rules has a syntax error, so parts may be missing or misplaced.


def entry_of(unit: Unit, number: int, member: Member) -> Entry:
    kind = RULE if isinstance(unit.context, RuleContext) else member.value.kind
    key = member.path[-1] if member.key else ""
    depth = len(member.path) - 1 if member.path and is_document(member.path[0]) else len(member.path)
    return Entry(depth, key, kind, "" if kind == RULE else member.value.text, unit, number)


def assemble(entries: Iterable[Entry]) -> list[Part]:
    """The outermost parts, from entries in the order of the text."""
    outermost: list[Part] = []
    around: list[Part] = []
    for entry in entries:
        while around and around[-1].entry.depth >= entry.depth:
            around.pop()
        part = Part(entry)
        (around[-1].children if around else outermost).append(part)
        around.append(part)
    return outermost


@query()
def _entries(unit: Unit, keys: frozenset[str] | None) -> tuple[list[Entry], bool]:
    """And whether its brackets or plain values cannot be trusted."""
    tree = cast(Tree, unit.tree)
    entries = [
        entry_of(unit, number, member)
        for number, member in enumerate(tree.every_member())
        if keys is None or not member.key or member.path[-1] in keys or member.value.kind in _CONTAINERS
    ]
    return entries, bool(tree.bracket_error or (tree.problems and not isinstance(unit.context, RuleContext)))


@query()
def outline_of(file: File, keys: frozenset[str] | None = None, /) -> Outline:
    """It is new after any edit between the rules, so a check reads it only through a query that compares by value.

    With `keys`, the strings, numbers and words under other keys are left out, and an edit to one changes nothing.
    """
    pieces = [_entries(unit, keys) for unit in file.find(*PIECE)]
    roots = assemble(entry for entries, _ in pieces for entry in entries)
    return Outline(roots, any(is_broken for _, is_broken in pieces))


def locate_part(file: File, pointer: Pointer) -> Location | None:
    """The place of a part: its value if that is a string, and otherwise its key. For features only."""
    part = next(iter(outline_of(file).roots), None)
    for step in pointer:
        part = dict(part.steps()).get(step) if part else None
    if part is None:
        return None
    tree = cast(Tree, part.entry.unit.tree)
    _, key, value = tree.every_member()[part.entry.number]
    return locate(part.entry.unit, tree.place(key if key and value.kind != "STRING" else value))
