"""Reads types as they are written."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.types import ASSET_CONTAINER_KINDS, BASE_TYPES, UNKNOWN, Type
from abacist.languages.archetype.library.foreign_names import FOREIGN_TYPES
from abacist.languages.archetype.library.table import TYPES
from abacist.languages.archetype.names.lookup import TYPE_KINDS, Namespace, Phase
from abacist.languages.archetype.names.resolution import (
    candidates_in,
    import_candidates,
    qualified,
    report_missing,
    report_replaced,
)
from abacist.languages.archetype.syntax.lexer import name_of
from abacist.languages.archetype.syntax.nodes import name_span
from abacist.semantics import codes, messages
from abacist.semantics.facts import Facts
from abacist.semantics.symbols import Candidate
from abacist.syntax.tree import Node
from abacist.text.spans import Spanned, replacement
from abacist.text.wording import quoted

MAX_MEMO_SIZE = 65_535

_Rule = tuple[Callable[[Type], bool], str]
_KEY: _Rule = (types.is_comparable, "be a key, since it cannot be compared")
_VALUE: _Rule = (types.is_michelson_type, "be held as a value")
_BIG_VALUE: _Rule = (types.is_big_map_value, "be held in a big map")
_ARGUMENT_RULES: dict[str, tuple[_Rule, ...]] = {
    "set": ((types.is_comparable, "be held in a set, since it cannot be compared"),),
    "map": (_KEY, _VALUE),
    "big_map": (_KEY, _BIG_VALUE),
    "iterable_big_map": (_KEY, _BIG_VALUE),
    "or": (_VALUE, _VALUE),
    "lambda": (_VALUE, _VALUE),
}


@dataclass
class TypeReader:
    """A type that has an error is read as unknown, so that the error is reported only once."""

    names: Namespace
    facts: Facts
    key_of: Callable[[Type], Type]  # The type of an asset's key.
    is_hidden: Callable[[Node], bool]  # Reports a name that a pattern's variable has taken.

    def read(self, node: Node) -> Type:
        children = node.children
        match node.kind:
            case "named_type":
                return self._named(*children)
            case "generic_type":
                return self._generic(node)
            case "tuple_type":
                return types.tuple_of(*map(self.read, children))
            case "parenthesized_type" | "annotated_type":
                return self.read(children[0])
            case "sapling_type":
                self._record_word(children[0], children[0].kind)
                size = memo_size(self.facts, children[1])
                return UNKNOWN if size is None else types.sapling(children[0].kind, size)
        return UNKNOWN

    def _named(self, scope: Node, token: Node) -> Type:
        name, at = name_of(token), name_span(token)
        names = qualified(self.names, self.facts, scope)
        if names is None:
            return UNKNOWN
        self.facts.offer(at, lambda: _type_candidates(names))
        if not scope.children and self.is_hidden(token):
            return UNKNOWN
        if name in BASE_TYPES:
            if names.unit:
                report_replaced(names, self.facts, token, "type", codes.UNKNOWN_TYPE)
            self._record_word(at, name)
            return BASE_TYPES[name]
        declared = names.find_kind(name, TYPE_KINDS)
        if name in FOREIGN_TYPES and not (scope.children or names.declarations(name) or names.may_be_declared(name)):
            new, message = FOREIGN_TYPES[name], messages.unknown_name(name, "type")
            self.facts.report(codes.UNKNOWN_TYPE, at, message, help=f"write `{new}`", fixes=[replacement(at, new)])
            return UNKNOWN
        if declared is None:
            report_missing(names, self.facts, token, "type", TYPE_KINDS, BASE_TYPES, codes.UNKNOWN_TYPE)
            return UNKNOWN
        self.facts.refer(at, declared.symbol)
        return types.named(declared.kind, name, names.module)

    def _generic(self, node: Node) -> Type:
        keyword, *written = node.children
        kind = keyword.kind
        self._record_word(keyword, kind)
        arguments = [self.read(argument) for argument in written]
        if kind in ASSET_CONTAINER_KINDS:
            return self._of_asset(node, kind, arguments[0])
        for index, (allows, purpose) in enumerate(_ARGUMENT_RULES.get(kind, ())):
            if not allows(arguments[index]):
                self.facts.report(codes.INVALID_TYPE, written[index], f"{quoted(arguments[index])} cannot {purpose}")
                arguments[index] = UNKNOWN
        return Type(kind, tuple(arguments))

    def _of_asset(self, node: Node, kind: str, asset: Type) -> Type:
        if asset.kind != "asset":
            if asset != UNKNOWN:
                message = f"`{kind}` takes an asset, and {quoted(asset)} is not one"
                self.facts.report(codes.INVALID_TYPE, node.children[1], message)
            return UNKNOWN
        if kind != "asset_key":
            return types.asset_container_of(kind, asset)
        if self.names.phase <= Phase.ASSETS and asset.module == self.names.module:
            advice = "write the key's own type"
            if self.names.phase is Phase.ASSETS:
                self.facts.report(codes.INVALID_TYPE, node, "an asset's field cannot be an `asset_key`", help=advice)
                return UNKNOWN
            message = "the compiler crashes on `asset_key` in a declaration that it reads before the assets"
            self.facts.report(codes.IMPLEMENTATION_DEFECT, node, message, help=advice)
        return self.key_of(asset)

    def _record_word(self, at: Spanned, name: str) -> None:
        if entry := TYPES.get(name):
            self.facts.call(at, entry, at)


def memo_size(facts: Facts, token: Node) -> int | None:
    digits = token.text.replace("_", "").lstrip("0") or "0"
    if len(digits) > len(str(MAX_MEMO_SIZE)) or int(digits) > MAX_MEMO_SIZE:
        facts.report(codes.INVALID_LITERAL, token, f"a memo size cannot be more than {MAX_MEMO_SIZE}")
        return None
    return None if token.missing else int(digits)


def _type_candidates(names: Namespace) -> Iterator[Candidate]:
    yield from candidates_in(names, TYPE_KINDS)
    if names.unit:
        yield from (Candidate(name, entry) for name, entry in TYPES.items())
        yield from import_candidates(names)
