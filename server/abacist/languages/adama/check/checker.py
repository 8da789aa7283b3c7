"""What every rule of the checker works with: the facts so far, the locals, and the place that it is in."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import takewhile
from typing import NamedTuple

from abacist.languages.adama.check.conversions import conversion_advice, rewritten
from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import UNKNOWN, VOID, Type
from abacist.languages.adama.data.values import Constant, Outcome
from abacist.languages.adama.library import evaluation
from abacist.languages.adama.library.dialects import dialect_named
from abacist.languages.adama.library.methods import CHANGING_READ_ONLY_VALUES
from abacist.languages.adama.library.vocabulary import FORMS
from abacist.languages.adama.names.annotations import TypeReader, described
from abacist.languages.adama.names.declarations import UNKNOWN_SHAPE, Field, Shape, Signature, find_shape, service_names
from abacist.languages.adama.names.projects import document_of, kind_of
from abacist.languages.adama.syntax.nodes import bare, entries_of, object_literals, word_at
from abacist.semantics import codes, messages
from abacist.semantics.checker import PlaceChecker
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.diagnostics import Code
from abacist.semantics.files import Unit
from abacist.semantics.symbols import Candidate, Definition, Symbol, SymbolKind
from abacist.semantics.table import Entry
from abacist.syntax.tree import ABSENT, Node
from abacist.text.spans import Spanned
from abacist.text.wording import listed, quoted

TARGET = Type("target")
"""What is expected of the left side of an assignment, and of the expressions through which it is reached."""


class Callee(NamedTuple):
    """Something that is named in order to be called: its overloads, or else a function of the library."""

    token: Node
    overloads: Sequence[Signature] = ()
    entry: Entry | None = None  # Of a built-in method.
    library: str = ""
    receiver: "Typed | None" = None
    receiver_node: Node = ABSENT
    list_depth: int = 0  # How many lists lie around the values that it is called on.


class Typed(NamedTuple):
    """The type of an expression, and its value if that is constant."""

    type: Type
    outcome: Outcome = NO_VALUE
    is_literal: bool = False  # Its text already shows its value.
    callee: Callee | None = None
    as_long: Constant | None = None  # For arithmetic on ints: its value if its first operand is made a long.


UNKNOWN_VALUE = Typed(UNKNOWN)


class WhereRows(NamedTuple):
    """The rows of a `where`, whose fields are names from `start` on."""

    start: int
    shape: Shape


class Surroundings(NamedTuple):
    """What the code around an expression or statement allows it."""

    described: str = "this place"
    # Some of: @who @context @viewer web, abort aborting-calls block test, services; and in a loop, break continue.
    allows: frozenset[str] = frozenset()
    result: Type = VOID
    answer: str = ""  # A web method, or `authorization`, whose `return` gives a message of a set form.
    sees_document: bool = True
    is_static: bool = False  # It runs without a document.
    is_pure: bool = False
    refuses_changing_calls: bool = False
    read_only_before: int | None = None  # If set, fields are read-only, and so are the locals before this offset.
    locals_may_hide_fields: bool = True
    owner: Type | None = None  # The record or message whose members are names.
    member: Symbol | None = None  # The member that is being declared. It cannot be named in its own declaration.
    rows: tuple[WhereRows, ...] = ()
    in_filter: bool = False
    in_default: bool = False  # It runs while the fields are being made, in their order.

    @property
    def has_read_only_fields(self) -> bool:
        return self.read_only_before is not None

    def is_read_only_local(self, start: int) -> bool:
        return self.read_only_before is not None and start < self.read_only_before

    def allowing(self, *more: str) -> "Surroundings":
        return self._replace(allows=self.allows.union(more))

    def read_only(self, start: int = 0) -> "Surroundings":
        return self._replace(refuses_changing_calls=True, read_only_before=start)


ExpressionRule = Callable[["Checker", Node, Type | None], Typed]
"""Is given the type that is expected, if one is. That only guides it: the caller checks that the result fits."""

DeclarationRule = Callable[["Checker", Node], object]


class Checker(PlaceChecker[Type, Surroundings], ABC):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit, Surroundings())
        self.report = self.facts.report
        self.document = document_of(unit.file)
        self.types = TypeReader(self.document, self.facts)
        self.dialect = dialect_named(unit.file.dialect)
        self.assigned: Node = ABSENT  # The left side of the assignment that is being checked.
        self.let_keywords: dict[Symbol, Spanned] = {}  # The `let` of each local that has one.
        self.pointers: set[Symbol] = set()  # The locals that a statement declares with a record as their value.
        self.method_calls: list[tuple[Symbol, Symbol, Node]] = []  # Within this unit: the caller, the callee, its name.
        self.returned: list[tuple[Node, Typed]] = []  # What the body that is being checked has returned so far.
        self.formula_value = UNKNOWN_VALUE  # Of the formula that was checked last.

    @abstractmethod
    def infer(self, node: Node, expected: Type | None = None) -> Typed:
        """Check an expression."""

    @abstractmethod
    def formula(self, symbol: Symbol) -> Typed | None:
        """The type and value of a formula or a record's bubble, or None if it depends on itself."""

    @abstractmethod
    def call_outcome(self, call: Spanned, unit: Unit, arguments: tuple[Constant, ...]) -> Outcome:
        """What a call of the routine in a unit comes to. The first argument of a dispatcher is its receiver."""

    def expect(self, node: Node, wanted: Type, code: Code = codes.TYPE_MISMATCH) -> Typed:
        """Check an expression whose value is stored in a place of the given type."""
        return self.store(node, self.infer(node, wanted), wanted, code)

    def require(self, node: Node, *kinds: str) -> Typed:
        """Check an expression that must have one of these types exactly."""
        typed = self.infer(node)
        if typed.type.kind == "unknown":
            self.facts.expect(node, kinds[0])
        return typed if self.check_kind(node, typed.type, kinds) else UNKNOWN_VALUE

    def check_kind(self, node: Node, found: Type, kinds: Sequence[str]) -> bool:
        if found.kind in kinds or found.kind == "unknown":
            return True
        names = [quoted(kind) if kind in types.BASE_TYPES else described(kind) for kind in kinds if kind != "secure"]
        self.report_mismatch(node, found, Type(kinds[0]), wanted_text=listed(names))
        return False

    def check_unguided(self, nodes: Iterable[Node]) -> Typed:
        """Check the parts of something that is unknown or already reported. Any type fits them."""
        for node in nodes:
            if node:
                self.infer(node, UNKNOWN)
        return UNKNOWN_VALUE

    def fits(self, wanted: Type, found: Type) -> bool:
        return types.can_store(wanted, found) or types.can_store(self.align(wanted, found), self.align(found, wanted))

    def align(self, type_: Type, other: Type) -> Type:
        """The compiler takes an anonymous message for a declared one that has exactly its fields."""
        if type_.kind == "message" and not type_.name:
            declared = types.content(other)
            is_declared_message = declared.kind == "message" and bool(declared.name)
            return declared if is_declared_message and self._has_same_fields(type_, declared) else type_
        if type_.kind == other.kind and type_.kind != "message" and len(type_.arguments) == len(other.arguments):
            return type_._replace(arguments=tuple(map(self.align, type_.arguments, other.arguments)))
        return type_

    def _has_same_fields(self, anonymous: Type, declared: Type) -> bool:
        shape, own = self.shape(declared), types.fields_of(anonymous)
        if shape.is_open:
            return True
        if shape.has_defaults or own.keys() != shape.fields.keys():
            return False
        pairs = ((own[name], field.type or UNKNOWN) for name, field in shape.fields.items())
        return all(types.same(self.align(first, second), self.align(second, first)) for first, second in pairs)

    def can_hold(self, wanted: Type, node: Node, found: Type) -> bool:
        """Whether `store` accepts this expression."""
        return self.fits(wanted, found) and not self._is_unwrapped_pointer(wanted, node, found)

    def _is_unwrapped_pointer(self, wanted: Type, node: Node, found: Type) -> bool:
        return wanted.kind == "maybe" and found.kind == "record" and self.is_pointer(node)

    def store(self, node: Node, typed: Typed, wanted: Type, code: Code = codes.TYPE_MISMATCH) -> Typed:
        """Check that a value fits a place of the type `wanted`, and give it as it is once stored there."""
        found = typed.type
        if found.kind == "unknown":
            self.facts.expect(node, wanted)
        if node.kind in ("object", "array_literal", "ternary", "parentheses") and found != wanted:
            self.refer_keys(node, wanted)
        if not self.fits(wanted, found):
            self.report_mismatch(node, found, wanted, code)
            return Typed(wanted)
        if self._is_unwrapped_pointer(wanted, node, found):
            self.report_unwrapped(node, "a local that points at a record")
            return Typed(wanted)
        if found.kind == wanted.kind or wanted.kind == "unknown" or found.kind == "unknown":
            outcome = typed.outcome if types.same(found, wanted) else NO_VALUE
            # The cast puts the fields of a message in the order of the place.
            return Typed(wanted, evaluation.cast(outcome, wanted) if wanted.arguments else outcome, typed.is_literal)
        if wanted.kind in ("long", "double", "maybe"):
            self.facts.promote(node, found, wanted)
        return Typed(wanted, evaluation.cast(typed.outcome, types.native(wanted)), typed.is_literal)

    def report_unwrapped(self, node: Node, what: str) -> None:
        message = f"the compiler does not turn {what} into a maybe"
        fixes = [rewritten(self.text, node, "@maybe({})", preferred=True)]
        self.report(codes.TYPE_MISMATCH, node, message, help="wrap it in `@maybe(...)`", fixes=fixes)

    def refer_keys(self, node: Node, message: Type) -> None:
        """Record the keys of literals that were checked on their own, and then taken for a declared message."""
        while message.kind in ("maybe", "array"):
            message = message.arguments[0]
        shape = self.shape(message) if message.kind == "message" else UNKNOWN_SHAPE
        if not shape.fields:
            return
        for literal in object_literals(node):
            for name, (key, value) in entries_of(literal).items():
                self.facts.offer(key, partial(field_candidates, shape), with_locals=key is value)
                if name in shape.fields and (symbol := shape.fields[name].symbol):
                    self.facts.refer(key, symbol)

    def report_mismatch(
        self, node: Node, found: Type, wanted: Type, code: Code = codes.TYPE_MISMATCH, wanted_text: str = ""
    ) -> None:
        advice, fixes = conversion_advice(self.text, node, found, wanted)
        message = messages.wrong_type(wanted_text or quoted(wanted), quoted(found))
        if found.kind == "function":
            advice = "to call it, add `()`"
        elif found.kind in ("service", "library"):
            advice = f"a {found.kind} hides any local or field that has its name"
        elif found.kind == wanted.kind and (found.is_stored or wanted.is_stored) and types.same(found, wanted):
            message = f"a {quoted(found)} in the document is changed where it is, and cannot be copied or replaced"
        self.report(code, node, message, help=advice, fixes=fixes)

    def is_pointer(self, node: Node) -> bool:
        """Whether this names a local that can be pointed at another record. A parameter or a loop's row cannot."""
        local = self.scopes.get(bare(node).text)
        return local is not None and local.symbol in self.pointers

    def shape(self, type_: Type) -> Shape:
        return find_shape(self.document, type_)

    def field_value(self, field: Field) -> Typed:
        if field.type is None and field.symbol:
            return self.formula(field.symbol) or UNKNOWN_VALUE
        return Typed(field.type or UNKNOWN)

    def find_field(self, token: Node, owner: Type, writes: bool = False) -> Field | None:
        """Look up a field of a record or message by a name that must be one, as in `order by`."""
        shape = self.shape(owner)
        self.facts.offer(token, partial(field_candidates, shape), with_keywords=True)
        field = shape.fields.get(token.text)
        if field and field.symbol:
            self.facts.refer(token, field.symbol, writes)
        elif field is None and not shape.is_open:
            message = messages.unknown_member(quoted(owner), token.text, "value" if owner.kind == "enum" else "field")
            self.facts.report_unknown(codes.UNKNOWN_MEMBER, token, token.text, message, shape.fields)
        return field

    def find(
        self, at: Spanned, namespace: Hashable, noun: str, kinds: Collection[str] = (), also: Sequence[Candidate] = ()
    ) -> Unit | None:
        """Look up a name that must be declared at the top of the document, as one of these kinds if any are given.

        `also` is what else the name could have been.
        """
        name, document = self.source(at), self.document

        def declaring(name: str) -> Unit | None:
            return next((unit for unit in document.find(namespace, name) if not kinds or kind_of(unit) in kinds), None)

        def candidates() -> list[Candidate]:
            units = {name: declaring(name) for name in document.names(namespace)}
            return [*also, *(Candidate(name, Symbol(unit, name)) for name, unit in units.items() if unit)]

        # A state's name is inside the token of its label, where the grammar expects no name.
        self.facts.offer(at, candidates, is_text=namespace == "state")
        if unit := declaring(name):
            self.facts.refer(at, Symbol(unit, name))
        elif not document.may_declare(name):
            known = [
                *(candidate.name for candidate in also),
                *filter(declaring, document.similar_names(namespace, name)),
            ]
            self.facts.report_unknown(codes.UNKNOWN_NAME, at, name, messages.unknown_name(name, noun), known)
        return unit

    def check_allowed(self, at: Spanned, permission: str, what: str, where: str) -> bool:
        if permission not in self.place.allows:
            message = f"{what} cannot be used in {self.place.described}"
            self.report(codes.MISPLACED_CONSTRUCT, at, message, help=f"it belongs in {where}")
        return permission in self.place.allows

    @cached_property
    def services(self) -> frozenset[str]:
        return service_names(self.document.root)

    @cached_property
    def has_changing_call(self) -> bool:
        """Whether this unit calls a method that the compiler lets change a read-only value."""
        members = (node.children[1].text for node in self.unit.tree.walk() if node.kind == "member")
        return any(name in CHANGING_READ_ONLY_VALUES for name in members)

    def record_keyword(self, offset: int) -> None:
        """Record the keyword that comes next, for hover."""
        word = word_at(self.text, offset)
        if entry := FORMS.get(self.source(word)):
            self.facts.call(word, entry, word)

    def report_duplicate(self, at: Spanned, holder: str, first: Symbol | None, advice: str = "") -> None:
        self.facts.report_duplicate(at, self.source(at), holder, first, advice)

    def earlier(self, namespace: Hashable, name: str) -> Iterator[Unit]:
        """The declarations of a name that the compiler reads before this one: the first of each kind."""
        units = self.document.first_of_each_kind(namespace, name)
        return takewhile(lambda unit: self.document.precedes(unit, self.unit), units)

    def define(
        self, node: Node, name: Spanned, kind: SymbolKind, type_: Type | None, symbol: Symbol | None = None
    ) -> Definition[Type | None]:
        """Record a declaration, or given its symbol, a member of one."""
        definition = self.facts.define(name, self.source(name), kind, type_, symbol.key if symbol else "")
        definition.extent = node
        definition.keyword = described(node.kind).partition(" ")[2]
        if symbol:
            definition.parent = next(iter(self.facts.definitions.values())).symbol
        return definition

    def bind(self, token: Node, type_: Type, keyword: str, after: Spanned | None = None) -> Definition[Type]:
        """Define a read-only local, which may hide another name."""
        kind = SymbolKind.PARAMETER if keyword == "parameter" else SymbolKind.VARIABLE
        local = self.scopes.define(token, token.text, kind, type_, after)
        local.keyword, local.read_only = keyword, True
        local.signature = f"{type_} {token.text}"
        return local

    def bind_new(self, token: Node, type_: Type, keyword: str, after: Spanned | None = None) -> Definition[Type]:
        """Define a read-only local whose name no other local may have."""
        hidden = self.scopes.get(token.text) if token.text else None
        if hidden:
            self.report_duplicate(
                token, "a parameter" if hidden.kind is SymbolKind.PARAMETER else "a local", hidden.symbol
            )
            hidden.is_read = True
        # A later use may mean either local, so the new one gets the unknown type.
        local = self.bind(token, UNKNOWN if hidden else type_, keyword, after)
        local.is_read = bool(hidden)
        return local


def field_candidates(shape: Shape) -> Iterator[Candidate]:
    for name, field in shape.fields.items():
        yield Candidate(name, field.symbol, SymbolKind.FIELD, "" if field.symbol else str(field.type))


def expected_of_base(expected: Type | None) -> Type | None:
    """What to expect of the expression through which this one is reached, as `a` is for `a.b`."""
    return TARGET if expected is TARGET else None
