"""Reads the types that are written in a declaration."""

from collections.abc import Iterator, Sequence
from functools import partial

from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import BASE_TYPES, UNKNOWN, Type
from abacist.languages.adama.library.foreign_names import FOREIGN_TYPES
from abacist.languages.adama.library.vocabulary import FORMS
from abacist.languages.adama.names.projects import Document, kind_of
from abacist.semantics import codes, messages
from abacist.semantics.facts import Facts
from abacist.semantics.symbols import Candidate, Choose, Symbol, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.spans import replacement
from abacist.text.wording import listed, quoted, with_article

TYPES = "type"
DECLARED_KINDS = ("record", "message", "enum")
KEY_ADVICE = "a key is an `int`, `long`, `string`, `principal` or enum"

_STORED_TYPES = {name: base for name, base in BASE_TYPES.items() if name != "json"} | {"text": types.TEXT}
_HELD_KINDS = {"table": "record", "holder": "message"}
_STORED_WORDS = (*_STORED_TYPES, "maybe", "list", "map", "grid", "table", "holder")
_NATIVE_WORDS = (*BASE_TYPES, "secure", "maybe", "list", "map", "grid", "pair", "tuple", "table", "future", "channel")


class TypeReader:
    """Turns written types into types. If it is given facts, it also reports faults and records references."""

    def __init__(self, document: Document, facts: Facts | None = None) -> None:
        self._document = document
        self._facts = facts

    def native(self, node: Node, is_signature: bool = False) -> Type:
        """The type of a local, a message's field or, with `is_signature`, a parameter or result."""
        readonly, word, arguments, array, _ = node.children
        is_writable = not readonly
        if not arguments:
            type_ = BASE_TYPES.get(word.text) or self.named(word, words=_NATIVE_WORDS)
        elif word.text == "table":
            type_ = self._native_table(arguments, is_writable, is_signature)
        else:
            type_ = self._native_generic(word.text, arguments)
        self._record_word(word, _NATIVE_WORDS)
        type_ = types.writable(type_, is_writable)
        return types.writable(types.array_of(type_), is_writable) if array else type_

    def _native_table(self, arguments: Node, is_writable: bool, is_signature: bool) -> Type:
        """A table of messages. In a signature it may also be one of the document's tables, which hold records."""
        row = self.named(arguments.children[0].children[1], types.STRUCTURES if is_signature else ("message",))
        is_stored = row.kind == "record"
        return Type("table", (types.writable(row, is_stored or is_writable),), is_stored=is_stored)

    def _native_generic(self, word: str, arguments: Node) -> Type:
        if word == "secure":
            return types.SECURE
        parts = [self.native(argument) for argument in arguments.children]
        self._check_parts(word, arguments, parts)
        if word == "tuple":
            return types.message_of(zip(types.tuple_labels(len(parts)), parts, strict=True))
        return Type(word, tuple(parts)) if word else UNKNOWN

    def stored(self, node: Node, is_writable: bool) -> Type:
        """The type of a field of the document or of a record."""
        _, word, arguments, _, _ = node.children
        self._record_word(word, _STORED_WORDS)
        if not arguments:
            return self._stored_word(word, is_writable)
        *keys, last = arguments.children
        if word.text in _HELD_KINDS:
            parts = [types.writable(self.named(last.children[1], (_HELD_KINDS[word.text],)))]
        else:
            parts = [*map(self.native, keys), self.stored(last, is_writable)]
            self._check_parts(word.text, arguments, parts, is_stored=True)
        return Type(word.text, tuple(parts), is_stored=True, is_writable=is_writable) if word.text else UNKNOWN

    def _stored_word(self, word: Node, is_writable: bool) -> Type:
        type_ = _STORED_TYPES.get(word.text) or self.named(word, words=_STORED_WORDS)
        if type_.kind == "message" and self._facts:
            advice = f"use a record, or {quoted(f'holder<{type_}>')}"
            message = f"the document cannot store the message {quoted(type_)}"
            self._facts.report(codes.INVALID_TYPE, word, message, help=advice)
        is_stored = type_.kind not in ("unknown", *types.STRUCTURES)
        is_declared = bool(type_.name)  # The compiler ignores `readonly` on a declared type.
        return type_._replace(is_stored=is_stored, is_writable=is_writable or is_declared)

    def named(self, token: Node, kinds: Sequence[str] = DECLARED_KINDS, words: Sequence[str] = ()) -> Type:
        """A declared type of one of these kinds. `words` are the built-in types that would do too."""
        name, facts = token.text, self._facts
        units = self._document.find(TYPES, name)
        unit = next((unit for unit in units if kind_of(unit) in kinds), None)
        if facts:
            facts.offer(token, partial(_candidates, self._document, kinds, words), with_keywords=True)
            if units:
                facts.refer(token, Symbol(unit or units[0], name))
            if unit is None:
                self._report_unfit(facts, token, kinds, words, kind_of(units[0]) if units else "")
        return Type(kind_of(unit), (), name) if unit else UNKNOWN

    def message(self, token: Node, array: Node | None = None) -> Type:
        message = self.named(token, ("message",))
        return types.array_of(message) if array else message

    def payload(self, token: Node) -> Type:
        """What a service takes or gives."""
        return types.DYNAMIC if token.text == "dynamic" else self.named(token, ("message",), ("dynamic",))

    def _report_unfit(self, facts: Facts, token: Node, kinds: Sequence[str], words: Sequence[str], kind: str) -> None:
        """Report a name that is not a type of these kinds. `kind` is what it is declared as, if it is declared."""
        name = token.text
        if kind or (name in BASE_TYPES and not words):
            wanted = listed([described(kind) for kind in kinds])
            message = f"{quoted(name)} is {described(kind or 'built-in type')}, but {wanted} is wanted here"
            facts.report(codes.INVALID_TYPE, token, message)
        elif name in _STORED_WORDS and name not in words and name not in _NATIVE_WORDS:
            facts.report(codes.INVALID_TYPE, token, f"only a field of the document or a record can be {quoted(name)}")
        elif name == "json" and words is _STORED_WORDS:
            facts.report(codes.INVALID_TYPE, token, "`json` cannot be stored", help="store it as `dynamic`")
        elif self._document.may_declare(name):
            return
        elif FOREIGN_TYPES.get(name) in words:
            new, message = FOREIGN_TYPES[name], messages.unknown_name(name, "type")
            fix = replacement(token, new, preferred=new in ("bool", "string"))  # Another number may round otherwise.
            facts.report(codes.UNKNOWN_TYPE, token, message, help=f"write `{new}`", fixes=[fix])
        elif name == "void":
            advice = "a `procedure` or `method` that gives nothing has no `->`"
            facts.report(codes.UNKNOWN_TYPE, token, messages.unknown_name(name, "type"), help=advice)
        else:
            similar = self._document.similar_names(TYPES, name)
            known = [*(other for other in similar if kind_of(self._document.find(TYPES, other)[0]) in kinds), *words]
            facts.report_unknown(codes.UNKNOWN_TYPE, token, name, messages.unknown_name(name, "type"), known)

    def _record_word(self, word: Node, words: Sequence[str]) -> None:
        if self._facts and word.text in words:
            self._facts.offer(word, partial(_candidates, self._document, DECLARED_KINDS, words), with_keywords=True)
            if entry := FORMS.get(word.text):
                self._facts.call(word, entry, word)

    def _check_parts(self, word: str, arguments: Node, parts: Sequence[Type], is_stored: bool = False) -> None:
        if self._facts is None:
            return
        if word in ("map", "grid") and parts[0].kind not in types.KEY_KINDS:
            message = f"the key of a {word} cannot be {quoted(parts[0])}"
            self._facts.report(codes.INVALID_TYPE, arguments.children[0], message, help=KEY_ADVICE)
        for node, part in zip(arguments.children, parts, strict=True):
            if word == "tuple" and part.kind in types.NEVER_SENT:
                message = f"a tuple is a message, so it cannot hold the {part.kind} {quoted(part)}"
                self._facts.report(codes.INVALID_TYPE, node, message)
        refuses_tables = word in ("map", "grid") or (word == "list" and is_stored)
        if refuses_tables and parts[-1].kind == "table":
            self._facts.report(codes.INVALID_TYPE, arguments.children[-1], f"a {word} cannot hold tables")


def described(kind: str) -> str:
    """A kind of declaration, with its article."""
    noun = {"future_channel": "channel", "cron": "cron task", "message_field": "field"}.get(kind, kind)
    return "an rpc" if noun == "rpc" else with_article(noun)


def _candidates(document: Document, kinds: Sequence[str], words: Sequence[str]) -> Iterator[Candidate]:
    yield from type_candidates(document, kinds)
    yield from (Candidate(word, FORMS.get(word), SymbolKind.TYPE) for word in words)


def type_candidates(
    document: Document, kinds: Sequence[str] = DECLARED_KINDS, choose: Choose = sorted
) -> Iterator[Candidate]:
    for name in document.names(TYPES, choose):
        unit = document.find(TYPES, name)[0]
        if kind_of(unit) in kinds:
            yield Candidate(name, Symbol(unit, name))
