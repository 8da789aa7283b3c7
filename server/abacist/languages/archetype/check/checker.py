"""What every rule of the checker works with: the facts so far, the locals, and the code around it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from abacist.languages.archetype.check.conversions import conversion_advice, division_fix
from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.types import BASE_TYPES, UNKNOWN, Type
from abacist.languages.archetype.data.values import Constant, Outcome
from abacist.languages.archetype.library import evaluation
from abacist.languages.archetype.library.builtins import GLOBALS, UPDATING_METHODS
from abacist.languages.archetype.library.pitfalls import compiler_crash, is_crash
from abacist.languages.archetype.library.table import FORMS
from abacist.languages.archetype.library.vocabulary import keyword_topic
from abacist.languages.archetype.names.declarations import Shape, find_shape, shape_of, type_reader
from abacist.languages.archetype.names.hiding import PATTERNS, earlier_hider
from abacist.languages.archetype.names.lookup import PHASES, Declared, Namespace, Phase, symbol_of
from abacist.languages.archetype.syntax.lexer import name_of
from abacist.languages.archetype.syntax.nodes import bare, first_word, name_span, plain_name, root_name
from abacist.semantics import codes, messages
from abacist.semantics.checker import PlaceChecker
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.semantics.diagnostics import Code, Related
from abacist.semantics.files import Unit
from abacist.semantics.overloads import Pitfall
from abacist.semantics.symbols import Definition, Symbol, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.spans import Spanned
from abacist.text.wording import quoted, wrong_count


class Typed(NamedTuple):
    """The type of an expression, and its value if that is known."""

    type: Type
    outcome: Outcome = NO_VALUE
    is_literal: bool = False  # Its text already shows its value.
    is_row: bool = False  # It is `asset[key]`, whose fields can be read as if it were no option.
    untyped: Node | None = None  # The part that the compiler accepts without finding it a type.


UNKNOWN_VALUE = Typed(UNKNOWN)


class Surroundings(NamedTuple):
    """What the code around an expression allows it."""

    result: Type | None = None  # What `return` must give. None where nothing is returned.
    in_view: bool = False
    in_initial_storage: bool = False
    in_predicate: bool = False
    closure: str = ""  # The construct, if any, that cannot use the locals around it.
    reachable: frozenset[str] = frozenset()  # The locals that such a construct can use.
    assets: tuple[Shape, ...] = ()  # The assets whose fields are names here, the innermost last.
    assets_start: int = 0  # A field of these assets hides a local that is declared before this offset.
    the: Typed | None = None  # The content of the option before a `?`.


@dataclass
class Summary:
    """What other declarations learn from a body."""

    value: Outcome = NO_VALUE
    has_effect: bool = False
    calls_effect: bool = False  # It calls a function that has an effect. The compiler does not notice that.
    reads_storage: bool = False


ExpressionRule = Callable[["Checker", Node, Type | None], Typed]
"""A rule is given the expected type, if there is one, as a hint. The caller then casts the result to it."""

InstructionRule = Callable[["Checker", Node], object]


class Checker(PlaceChecker[Type, Surroundings], ABC):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit, Surroundings())
        self.report = self.facts.report
        self.names = Namespace(unit.file, PHASES.get(unit.tree.kind, Phase.END), unit)
        self.summary = Summary()
        self.has_returned = False
        self.has_crash = False  # It has code of which the compiler makes no working contract.
        self.keywords: dict[Symbol, Node] = {}  # The `var` or `const` of each local that has one.
        self.labels: dict[str, Symbol] = {}
        # Each name that the compiler has forgotten (see `names/hiding.py`), with the pattern variable that hid it.
        self._forgotten: dict[str, Symbol] = {}
        self._forgotten_locals: set[Symbol] = set()
        self._reported_hidden: set[str] = set()
        # The expressions that have no type, each with the reason. Those still here at the end are reported then.
        self.untyped: dict[Node, str] = {}
        # The compiler drops a local whose value has no type. This holds the expression that is the cause.
        self.dropped: dict[Symbol, Node] = {}

    @abstractmethod
    def synthesize(self, node: Node, expected: Type | None) -> Typed:
        """Check an expression, and give its type before any cast."""

    @abstractmethod
    def check_instruction(self, node: Node) -> None:
        """Check an instruction."""

    @abstractmethod
    def summary_of(self, unit: Unit) -> Summary: ...

    @abstractmethod
    def call_outcome(self, unit: Unit, arguments: Sequence[Constant]) -> Outcome:
        """What a call of the function in a unit comes to."""

    def infer(self, node: Node, expected: Type | None = None) -> Typed:
        """Check an expression, and cast it to the type that is expected."""
        typed = self.synthesize(node, expected)
        return typed if expected is None else self.cast(node, typed, expected)

    def argument(self, node: Node, expected: Type) -> Typed:
        return self.cast(node, self.synthesize(node, expected), expected, codes.ARGUMENT_TYPE)

    def check_parts(self, nodes: Iterable[Node]) -> Typed:
        """Check the parts of something that is unknown or already reported. They may have any type."""
        for node in nodes:
            self.infer(node, UNKNOWN)
        return UNKNOWN_VALUE

    def check_block(self, node: Node, is_dead: bool = False) -> None:
        with self.scopes.block(node), self.dead_if(is_dead):
            self.check_instruction(node)

    def can_cast(self, found: Type, expected: Type) -> bool:
        if found.kind == "asset_view" and expected.kind == "list" and (shape := self.shape(found)):
            return types.same(shape.key, expected.arguments[0])
        return types.fits(found, expected)

    def cast(self, node: Node, typed: Typed, expected: Type, code: Code = codes.TYPE_MISMATCH) -> Typed:
        found = typed.type
        if found == expected:
            return typed
        if found.kind == "unknown":
            self.facts.expect(node, expected)
        if not self.can_cast(found, expected):
            advice, fixes = conversion_advice(self.text, node, found, expected)
            if found == types.RATIONAL and (fix := division_fix(self.text, node, expected, self.type_at)):
                advice, fixes = "`/` gives a rational; for a whole quotient, write `div`", [fix, *fixes]
            message = messages.wrong_type(self.spell(expected), self.spell(found))
            self.report(code, node, message, help=advice, fixes=fixes)
            return Typed(expected)
        if not types.same(found, expected):
            self.facts.promote(node, found, expected)
        if typed.untyped and typed.untyped.kind == "fail":
            self.untyped.pop(typed.untyped, None)
        return Typed(expected, evaluation.cast(typed.outcome, expected), typed.is_literal)

    def without_type(self, node: Node, reason: str, outcome: Outcome = NO_VALUE) -> Typed:
        self.untyped[node] = reason
        return Typed(UNKNOWN, outcome, untyped=node)

    def require_type(self, node: Node, typed: Typed) -> None:
        """Report a value that has no type, in a place where the compiler needs one."""
        if typed.untyped and (reason := self.untyped.pop(typed.untyped, "")):
            self.report(codes.CANNOT_INFER, node, f"this has no type, since {reason}")

    def read_type(self, node: Node) -> Type:
        return type_reader(self.names, self.facts, self.report_hidden).read(node)

    def type_at(self, node: Node) -> Type:
        """The type that was found for an expression that is already checked."""
        spans = (item for item in reversed(self.facts.expressions) if (item.start, item.end) == (node.start, node.end))
        return next((item.type for item in spans if isinstance(item.type, Type)), UNKNOWN)

    def mark_changed(self, place: Node) -> None:
        """Record that a place, which is already checked, is changed: its field, and the name at its root."""
        place = bare(place)
        if place.kind == "member":
            self.facts.mark_written([place.children[-1].end])
        while place.kind in ("member", "index", "method_call"):
            place = bare(place.children[0])
        if token := plain_name(place):
            self.facts.mark_written([token.end])

    def shape(self, type_: Type) -> Shape | None:
        return find_shape(self.names, type_)

    def asset_named(self, node: Node) -> Shape | None:
        """The asset, if the expression is just the name of one."""
        name = name_of(plain_name(node))
        declared = None if self.scopes.get(name) else self.names.find(name)
        return shape_of(declared.unit) if declared and declared.kind == "asset" else None

    @contextmanager
    def quietly(self) -> Iterator[None]:
        """Record the facts about some code, but report nothing of it. Its faults go to copies that are not kept."""
        diagnostics, untyped = self.facts.diagnostics, self.untyped
        self.facts.diagnostics, self.untyped = list(diagnostics), dict(untyped)
        try:
            yield
        finally:
            self.facts.diagnostics, self.untyped = diagnostics, untyped

    def spell(self, type_: Type) -> str:
        return quoted(types.spell(type_, self.names.module), 200)

    def record_keyword(self, node: Node, arguments: Sequence[Node] = ()) -> None:
        """Record the keyword that a construct starts with, for hover."""
        word = first_word(self.text, node)
        if entry := FORMS.get(keyword_topic(self.source(word), [node.kind])):
            self.facts.call(word, entry, node if arguments else word, arguments)

    def report_pitfall(self, at: Spanned, pitfall: Pitfall) -> None:
        self.has_crash = self.has_crash or is_crash(pitfall)
        self.report(pitfall.code, at, pitfall.message, help=pitfall.help)

    def report_crash(self, at: Spanned, what: str, advice: str) -> None:
        """Report code that the compiler accepts, but makes no working contract of."""
        self.report_pitfall(at, compiler_crash(what, advice))

    def report_operand(self, at: Spanned, construct: str, wanted: str, found: Type, advice: str = "") -> None:
        """Report that a construct is given a value of the wrong kind."""
        message = messages.wrong_operand(quoted(construct), wanted, self.spell(found))
        self.report(codes.TYPE_MISMATCH, at, message, help=advice)

    def report_failure(self, at: Spanned, failure: Failure) -> None:
        if not self.is_dead:
            self.report(codes.CONSTANT_FAILURE, at, failure.warning)

    def check_count(self, at: Spanned, name: str, wanted: int, given: int) -> bool:
        if wanted != given:
            self.report(codes.ARGUMENT_COUNT, at, wrong_count(name, [wanted], given))
        return wanted == given

    def check_failure(self, node: Node, allows: Callable[[Type], bool] = types.is_packable) -> Typed:
        """Check the value that the contract fails with."""
        typed = self.infer(node)
        if not allows(typed.type):
            self.report(
                codes.INVALID_TYPE, node, f"a contract cannot fail with a value of type {self.spell(typed.type)}"
            )
        return typed

    def forget(self, variable: Definition[Type]) -> None:
        """After the branch of a `match` instruction, the compiler forgets the name that this pattern variable hid."""
        if local := self.scopes.get(variable.name):
            self._forgotten_locals.add(local.symbol)
        if local or variable.name in self.labels or self._is_global(variable.name):
            self._forgotten.setdefault(variable.name, variable.symbol)

    def _is_global(self, name: str) -> bool:
        return name in BASE_TYPES or self.is_builtin_value(name) or self.names.find(name) is not None

    def is_builtin_value(self, name: str) -> bool:
        return name in GLOBALS or (name == "state" and self.names.states() is not None)

    def _forgotten_by(self, name: str) -> Symbol | None:
        """What made the compiler forget a name. None if it is not forgotten, or a new local has that name."""
        local = self.scopes.get(name)
        if local and local.symbol not in self._forgotten_locals:
            return None
        if name in self._forgotten:
            return self._forgotten[name]
        hider = earlier_hider(self.names, name)
        return hider if hider and self._is_global(name) else None

    def report_forgotten(self, token: Node) -> bool:
        """Whether a pattern's variable has made the compiler forget this name. Its first use is reported."""
        name = name_of(token)
        hider = self._forgotten_by(name)
        if hider:
            self._report_hiding(
                token, f"the compiler forgets {quoted(name)} after a pattern has used the same name", hider
            )
        return hider is not None

    def report_hidden(self, token: Node) -> bool:
        """Like `report_forgotten`, for a type, a field or a function. These are also hidden inside the branch."""
        name = name_of(token)
        local = self.scopes.get(name)
        if local and local.keyword == "pattern variable" and self._is_global(name):
            self._report_hiding(token, f"{quoted(name)} is hidden here by a pattern's variable", local.symbol)
            return True
        return self.report_forgotten(token)

    def _report_hiding(self, token: Node, message: str, hider: Symbol) -> None:
        if name_of(token) not in self._reported_hidden:
            self._reported_hidden.add(name_of(token))
            advice, related = "rename the pattern's variable", [Related(hider, "it is hidden here")]
            self.report(codes.UNKNOWN_NAME, name_span(token), message, help=advice, related=related)

    def check_free(self, token: Node, earlier: Declared | None = None) -> bool:
        """Whether a name is free. Report it if `earlier`, a local, a label or a built-in already has it."""
        name = name_of(token)
        if self._forgotten_by(name):
            return True
        symbol: Symbol | None = None
        if local := self.scopes.get(name):
            holder, symbol = "a parameter" if local.kind is SymbolKind.PARAMETER else "a local", local.symbol
        elif name in self.labels:
            holder, symbol = "a label", self.labels[name]
        elif earlier:
            holder, symbol = earlier.described, earlier.symbol
        elif name in BASE_TYPES:
            holder = "a built-in type"
        elif name == "the" or self.is_builtin_value(name):
            holder = "a built-in value"
        else:
            return True
        advice = "choose another name: a file has one namespace, and nothing in it may be hidden"
        self.facts.report_duplicate(name_span(token), name, holder, symbol, advice)
        return False

    def define(
        self, token: Node, kind: str, symbol_kind: SymbolKind, type_: Type | None, name: str = ""
    ) -> Definition[Type | None]:
        """Record a name of the file's namespace. `kind` is that of its `Declared`."""
        name = name or name_of(token)
        definition = self.facts.define(name_span(token), name, symbol_kind, type_, symbol_of(self.unit, kind, name).key)
        definition.keyword = kind
        return definition

    def declare(self, token: Node, kind: str, symbol_kind: SymbolKind, type_: Type | None) -> Definition[Type | None]:
        """Define a name that must be free."""
        name = name_of(token)
        # The compiler declares a function or an entry after it reads the body, where a pattern may free the name.
        is_freed = kind == self.unit.tree.kind and self.unit in self.unit.file.find(PATTERNS, name)
        if not is_freed:
            self.check_free(token, self._earlier_declaration(name, kind))
        return self.define(token, kind, symbol_kind, type_)

    def _earlier_declaration(self, name: str, kind: str) -> Declared | None:
        """What already has the name that this unit is about to declare."""
        if declarations := self.names.declarations(name):
            first = declarations[0]
            is_own = first.unit is self.unit and first.kind == kind
            if not is_own or first.symbol.key in self.facts.definitions:
                return first
        if kind in ("enum", "asset", "record"):
            # The name of a type is known from the start, but a constructor that is read before the type takes it.
            latest = self.names._replace(phase=min(self.names.phase, Phase.ENUMS)).find(name)
            if latest and latest.replaces:
                return latest
        return None

    def bind(self, token: Node, typed: Typed, keyword: str, after: Spanned | None = None) -> Definition[Type]:
        """Define a local, which may hide another name. `keyword` says how it was declared."""
        name = name_of(token)
        kind = {"parameter": SymbolKind.PARAMETER, "const": SymbolKind.CONSTANT}.get(keyword, SymbolKind.VARIABLE)
        local = self.scopes.define(name_span(token), name, kind, typed.type, after)
        local.keyword, local.read_only = keyword, keyword != "var"
        if local.read_only and isinstance(typed.outcome, Constant) and not self._may_change(name, typed.type):
            local.value = typed.outcome.value
        return local

    def bind_new(self, token: Node, typed: Typed, keyword: str, after: Spanned | None = None) -> Definition[Type]:
        """Define a local whose name must be free."""
        is_free = self.check_free(token, self.names.find(name_of(token)))
        # If the name is taken, a use may mean either declaration. The unknown type fits both.
        local = self.bind(token, typed if is_free else UNKNOWN_VALUE, keyword, after)
        if not is_free:
            local.is_read, local.is_assigned, local.read_only = True, True, False
        return local

    def _may_change(self, name: str, type_: Type) -> bool:
        """The compiler lets a read-only local be changed by a method, by `detach`, or by assigning to a part of it."""
        has_parts = bool(type_.arguments or type_.name)
        return has_parts and name in self._changed_names

    @cached_property
    def _changed_names(self) -> frozenset[str]:
        targets = []
        for node in self.unit.tree.walk():
            if not node.children:  # A keyword's token may have the same kind as a rule.
                continue
            is_update = node.kind == "method_call" and node.children[1].text in UPDATING_METHODS
            if is_update or node.kind in ("assignment", "option_assignment", "detach"):
                targets.append(node.children[0])
            elif node.kind == "match" and node.children[0].kind == "match_detach":
                targets.append(node.children[1])
        return frozenset(name_of(root_name(target)) for target in targets)
