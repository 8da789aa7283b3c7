"""Reads the types in the interface of a Michelson contract. Its code is passed over."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.types import BASE_TYPES, DATE, TEZ, UNKNOWN, Type
from abacist.languages.archetype.names.annotations import MAX_MEMO_SIZE
from abacist.languages.archetype.syntax.lexer import comment_end
from abacist.semantics.files import File
from abacist.semantics.queries import query
from abacist.syntax.tree import Node

_TOKEN = re.compile(r'#[^\n]*|\(\*|/\*|"(?:[^"\\]+|\\.)*+"?|[@:$&%!?][\w.%@]*|-*+\w+|-+|\S', re.DOTALL)
_ANNOTATION_MARKS = tuple("@:$&%!?")
_MAX_DEPTH = 200
_SIMPLE_TYPES = {
    **{name: type_ for name, type_ in BASE_TYPES.items() if name not in ("rational", "duration", "date", "tez")},
    "mutez": TEZ,
    "timestamp": DATE,
}
_ARGUMENT_COUNTS = {
    **dict.fromkeys(("option", "list", "set", "contract", "ticket"), 1),
    **dict.fromkeys(("or", "lambda", "map", "big_map"), 2),
}


class Interface(NamedTuple):
    entrypoints: dict[str, Type]
    views: dict[str, tuple[Type, Type]]  # The argument and the result.
    storage: Type


class _Term(NamedTuple):
    """A primitive with what follows it, or a literal. A sequence is `{`, without its content."""

    word: str
    annotations: Sequence[str] = ()
    arguments: Sequence["_Term"] = ()


class _Unreadable(Exception):
    pass


@query()
def interface_of(file: File, path: str) -> Interface | None:
    """The interface of the contract at a path that `file` names, or None if it cannot be known."""
    text = None if "\0" in path else file.read(Path(path))
    try:
        sections = _Reader(text or "").sections()
    except _Unreadable:
        return None
    parts = {section.word: section.arguments[0] for section in sections if section.arguments}
    if "parameter" not in parts or "storage" not in parts:
        return None
    views: dict[str, tuple[Type, Type]] = {}
    for word, _, arguments in sections:
        if word == "view" and len(arguments) >= 3:
            views.setdefault(arguments[0].word.strip('"'), (_type(arguments[1]), _type(arguments[2])))
    return Interface(_entrypoints(parts["parameter"]), views, _type(parts["storage"]))


def inline_storage(code: Node) -> Type | None:
    """The type of the storage in a `michelson { .. }` contract, or None if it declares none."""
    sections = (_term(item, 0) for item in reversed(code.children))
    return next((_type(item.arguments[0]) for item in sections if item.word == "storage" and item.arguments), None)


def _term(node: Node, depth: int) -> _Term:
    while node.kind == "michelson_argument":  # Parentheses.
        node = node.children[0]
    if node.kind != "michelson_primitive" or depth > _MAX_DEPTH:
        return _Term(node.text)
    word, *rest = node.children
    return _Term(
        word.text, (), [_term(item, depth + 1) for item in rest if not item.text.startswith(_ANNOTATION_MARKS)]
    )


def _entrypoints(parameter: _Term) -> dict[str, Type]:
    """The compiler takes for entrypoints the leaves of the tree of `or`s that have exactly one annotation."""
    if parameter.word != "or" and not parameter.annotations:
        return {"default": _type(parameter)}
    found: dict[str, Type] = {}
    pending = [parameter]
    while pending:
        term = pending.pop()
        if term.word == "or":
            pending += reversed(term.arguments)
        elif len(term.annotations) == 1:
            found.setdefault(term.annotations[0].removeprefix("%"), _type(term))
    return found


def _type(term: _Term) -> Type:
    word, _, arguments = term
    if word in ("sapling_state", "sapling_transaction") and arguments:
        size = arguments[0].word
        return types.sapling(word, int(size)) if size.isdecimal() and len(size) <= len(str(MAX_MEMO_SIZE)) else UNKNOWN
    parts = tuple(map(_type, arguments))
    if word == "pair" and len(parts) > 1:
        return types.michelson_tuple(parts)
    return Type(word, parts) if _ARGUMENT_COUNTS.get(word) == len(parts) else _SIMPLE_TYPES.get(word, UNKNOWN)


def _tokens(text: str) -> Iterator[str]:
    position = 0
    while token := _TOKEN.search(text, position):
        position = token.end()
        if token[0] in ("(*", "/*"):
            position, is_closed = comment_end(text, token.start())
            if not is_closed:
                return
        elif not token[0].startswith("#"):
            yield token[0]


class _Reader:
    def __init__(self, text: str) -> None:
        self._tokens = _tokens(text)
        self._next = next(self._tokens, "")

    def sections(self) -> list[_Term]:
        if self._take() != "{":
            raise _Unreadable
        found = []
        while self._next != "}":
            found.append(self._application(0))
            if self._next != "}" and self._take() != ";":
                raise _Unreadable
        return found

    def _take(self) -> str:
        taken, self._next = self._next, next(self._tokens, "")
        if not taken:
            raise _Unreadable
        return taken

    def _application(self, depth: int) -> _Term:
        head, arguments = self._argument(depth), []
        while self._next not in (";", ")", "}"):
            arguments.append(self._argument(depth))
        return head._replace(arguments=arguments) if arguments else head

    def _argument(self, depth: int) -> _Term:
        word = self._take()
        if word == "(":
            if depth > _MAX_DEPTH:
                raise _Unreadable
            term = self._application(depth + 1)
            if self._take() != ")":
                raise _Unreadable
            return term
        if word == "{":
            self._skip_sequence()
        annotations = []
        while self._next.startswith(_ANNOTATION_MARKS):
            annotations.append(self._take())
        return _Term(word, annotations)

    def _skip_sequence(self) -> None:
        """Pass over all up to the `}` that closes the `{` just taken."""
        open_braces = 1
        while open_braces:
            token = self._take()
            if token == "{":
                open_braces += 1
            elif token == "}":
                open_braces -= 1
