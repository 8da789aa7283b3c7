"""Reads type annotations, and gives what other units may know of a definition without its body."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from abacist.languages.pact.data import types
from abacist.languages.pact.data.types import BASE_TYPES, UNKNOWN, Type
from abacist.languages.pact.library.builtin_chain import CHAIN_DATA
from abacist.languages.pact.library.dialects import Dialect, dialect_named
from abacist.languages.pact.library.table import TYPES
from abacist.languages.pact.names.lookup import Member, Namespace, kind_of
from abacist.languages.pact.names.modules import Doubt, Module, dotted, enclosure_of
from abacist.languages.pact.names.offers import module_candidates, offer_modules
from abacist.languages.pact.names.resolution import (
    described,
    refer_to,
    require_module,
    resolve_qualified,
    severity_of,
)
from abacist.languages.pact.syntax.definitions import UNREADABLE, Declaration
from abacist.languages.pact.syntax.lexer import MODULE_KEYWORDS, parts_of
from abacist.semantics import codes, messages
from abacist.semantics.facts import Facts
from abacist.semantics.files import Unit
from abacist.semantics.queries import query
from abacist.semantics.symbols import Candidate, Symbol
from abacist.syntax.tree import Node
from abacist.text.spans import Span
from abacist.text.wording import close_names, quoted

_SCHEMAS = ("defschema",)
_BUILT_IN_SCHEMA = "public-chain-data"


class Parameter(NamedTuple):
    name: str
    type: Type

    def __str__(self) -> str:
        return self.name if self.type == UNKNOWN else f"{self.name}:{self.type}"


class Signature(NamedTuple):
    kind: str
    name: str
    parameters: tuple[Parameter, ...] | None  # None if a syntax error may hide some of them.
    result: Type  # As declared.
    management: tuple[str, ...] = ()  # `@event`, or `@managed` with the two names after it if it has them.
    is_whole: bool = True  # False if a syntax error may hide the annotations of a capability.

    def __str__(self) -> str:
        result = "" if self.result == UNKNOWN else f":{self.result}"
        return f"({self.kind} {self.name}{result} ({' '.join(map(str, self.parameters or ()))}))"


class TypeReader:
    def __init__(self, names: Namespace, facts: Facts, dialect: Dialect | None = None) -> None:
        self._dialect = dialect or dialect_named(facts.unit.file.dialect)
        self._names = names
        self._facts = facts
        self.circular: list[Node] = []  # The names of schemas that hold themselves.

    def read(self, node: Node) -> Type:
        if not node:
            return UNKNOWN
        self._facts.offer(node, _type_candidates)
        if node.kind == "list_type":
            return types.list_of(self.read(node.children[0]))
        if node.kind == "schema_type":
            word, name = node.children
            self._record_word(word, word.text)
            return self.schema(name, is_table=word.text == "table")
        if node.kind == "module_type":
            self._facts.call(Span(node.start, node.start + len("module")), TYPES["module"], node)
            for name in node.children:
                self.interface(name)
            return types.module_of(map(dotted, node.children))
        self._record_word(node, node.text)
        return types.TABLE if node.text == "table" else BASE_TYPES.get(node.text, UNKNOWN)

    def schema(self, token: Node, is_table: bool) -> Type:
        """A schema that is not proven gives no fields, so that no error rests on them."""
        if token.text == _BUILT_IN_SCHEMA and self._dialect.has_chain_data_schema:
            return (types.table_of if is_table else types.object_of)(CHAIN_DATA.fields, token.text)
        member, fields, module = self._schema_named(token), None, ""
        if member and member.unit:
            module = enclosure_of(member.unit).name
            if member.doubt is Doubt.NONE:
                schema = schema_of(member.unit)
                fields = schema.fields if schema and schema.is_exact else None
                if schema is None:
                    self.circular.append(token)
        return (types.table_of if is_table else types.object_of)(fields, dotted(token), module)

    def interface(self, token: Node) -> Module | None:
        names, facts = self._names, self._facts
        offer_modules(facts, token, ("interface",))
        module = require_module(names, facts, token, "interface")
        if module is None or module.is_interface:
            return module
        # A module cannot mean itself here, so an interface of that name is elsewhere.
        if module.doubt is Doubt.NONE and module != names.own:
            facts.report(codes.INVALID_TYPE, token, f"{quoted(module.name)} is a module, not an interface")
        return None

    def _schema_named(self, token: Node) -> Member | None:
        names, facts = self._names, self._facts
        member: Member | Module | None
        if token.kind == "QUALIFIED":
            member = resolve_qualified(names, facts, token, _SCHEMAS)
        else:
            facts.offer(token, lambda: (*names.candidates(_SCHEMAS), *module_candidates(facts.unit, MODULE_KEYWORDS)))
            if member := names.find(token.text):
                refer_to(facts, token, member)
            elif not names.is_open:
                known = (candidate.name for candidate in names.candidates(_SCHEMAS, partial(close_names, token.text)))
                message = messages.unknown_name(token.text, "schema")
                facts.report_unknown(codes.UNKNOWN_TYPE, token, token.text, message, known)
        if not isinstance(member, Member) or member.kind == UNREADABLE:
            return None
        if member.kind == "defschema":
            return member
        if member.doubt is not Doubt.GUESSED:
            message = f"{quoted(member.name)} is {described(member.kind)}, not a schema"
            facts.report(codes.INVALID_TYPE, parts_of(token)[-1], message, severity=severity_of(member.doubt))
        return None

    def _record_word(self, token: Node, word: str) -> None:
        if word in TYPES:
            self._facts.call(token, TYPES[word], token)


def _type_candidates() -> Iterator[Candidate]:
    return (Candidate(name, entry) for name, entry in TYPES.items())


def _quiet_reader(unit: Unit) -> TypeReader:
    return TypeReader(Namespace(unit), Facts(unit))


@query(on_cycle=None)
def schema_of(unit: Unit) -> Type | None:
    """An object of a `defschema`. None if it holds itself."""
    tree, reader = unit.tree, _quiet_reader(unit)
    fields = tree.body if isinstance(tree, Declaration) else ()
    known = [(field.children[0].text, reader.read(field.children[1])) for field in fields]
    return types.object_of(known, is_exact=not unit.broken)


@query()
def table_of(unit: Unit) -> Type:
    tree = unit.tree
    if isinstance(tree, Declaration) and tree.type.kind == "schema_type":
        return _quiet_reader(unit).schema(tree.type.children[1], is_table=True)
    return types.TABLE


@query()
def signature_of(unit: Unit) -> Signature:
    tree, reader = unit.tree, _quiet_reader(unit)
    if not isinstance(tree, Declaration):
        return Signature(UNREADABLE, "", None, UNKNOWN)
    written = tree.parameters
    is_incomplete = not written or any(
        tree.name.start <= problem.start < written.end for problem in unit.parse.problems
    )
    if written.kind == "cut_parameters" and not dialect_named(unit.file.dialect).drops_unreadable_text:
        is_incomplete = True  # The rest of the list is a syntax error, and may hold more parameters.
    kept = (item.children for item in written.children if item.kind == "parameter")
    parameters = tuple(Parameter(name.text, reader.read(annotation)) for name, annotation in kept)
    management = [word.kind for word in tree.annotations if word.kind in ("@managed", "@event")]
    management += [parts_of(name)[-1].text for name in tree.manager]
    result, is_whole = reader.read(tree.type), not (tree.kind == "defcap" and unit.broken)
    return Signature(tree.kind, tree.name.text, None if is_incomplete else parameters, result, (*management,), is_whole)


def schema_unit(names: Namespace, type_: Type) -> Member | None:
    """The `defschema` that an object or table names, or that `with_origin` has noted in it."""
    if not type_.module:
        return None
    if not type_.name:
        module_name, _, schema = type_.module.partition(" ")
        return schema_unit(names, type_._replace(name=schema, module=module_name)) if schema else None
    written, _, name = type_.name.rpartition(".")
    member = None if written else names.find(name)
    if not (member and member.unit and enclosure_of(member.unit).name == type_.module):
        module = (names.module(written) if written else None) or names.module(type_.module)
        units = module.members(name) if module else ()
        member = Member(name, units[0], module.doubt) if module and units else None
    return member if member and member.unit and kind_of(member.unit) == "defschema" else None


def with_origin(result: Type, source: Type) -> Type:
    """Note which schema an object was made from, so that its keys still refer to that schema's fields.

    Such an object has no schema of its own. Its `module` holds the module's name, a space, and the schema's name.
    """
    if result.kind == "list":
        return types.list_of(with_origin(types.element_of(result), source))
    if result.kind != "object" or result.module or not source.module:
        return result
    return result._replace(module=f"{source.module} {source.name}" if source.name else source.module)


def field_symbol(schema: Unit, name: str) -> Symbol:
    return Symbol(schema, f"field {name}")


def parameter_symbol(declaration: Unit, name: str) -> Symbol:
    """A parameter of a member of an interface."""
    return Symbol(declaration, f"parameter {name}")
