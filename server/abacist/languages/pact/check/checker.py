"""What every rule of the checker works with: the facts so far, the locals, and the place that it is in."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from abacist.languages.pact.codes import SHADOWED_NATIVE
from abacist.languages.pact.data import types
from abacist.languages.pact.data.types import UNKNOWN, Type
from abacist.languages.pact.data.values import Outcome, is_value
from abacist.languages.pact.library.builtins import natives
from abacist.languages.pact.library.dialects import Dialect, dialect_named
from abacist.languages.pact.library.evaluation import is_recoverable
from abacist.languages.pact.library.natives import Native
from abacist.languages.pact.library.table import KEYWORDS
from abacist.languages.pact.library.traits import NO_TRAITS, Traits
from abacist.languages.pact.names.declarations import Parameter, Signature, TypeReader
from abacist.languages.pact.names.lookup import Namespace
from abacist.languages.pact.names.modules import Doubt, Module, is_contract
from abacist.languages.pact.names.resolution import severity_of
from abacist.semantics import codes
from abacist.semantics.calls import InnerFailure
from abacist.semantics.checker import UnitChecker
from abacist.semantics.constants import NO_VALUE, Budget, Failure
from abacist.semantics.diagnostics import Code, Diagnostic, Related, Severity
from abacist.semantics.files import Unit
from abacist.semantics.symbols import Definition, Symbol, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.spans import Edit, Fix, Spanned
from abacist.text.wording import quoted

if TYPE_CHECKING:
    from abacist.languages.pact.run.constant_lambdas import ConstantLambda

# A failure is passed outwards from call to call, and is reported only where it arose.
# This is how many of the latest failures are searched for one that is already noted.
_MAX_SEARCHED_FAILURES = 50
_DROPPED = ("dropped_parameter", "dropped_binder", "dropped_pair")
_DOUBT_NOTES = {
    Doubt.IF_ANY: "this fails unless the list or table is empty",
    Doubt.IF_TAKEN: "this fails whenever its branch is taken",
    Doubt.ANNOTATED: "this rests on an annotation that Pact does not enforce",
    Doubt.UPGRADED: "rows that an earlier version of the module wrote may differ",
    Doubt.DECLARED: "this rests on a declared result type, which the chain does not enforce",
    Doubt.DISPUTED: "the scripts load different modules of this name, and this holds for one of them",
    Doubt.LIKELY: "this rests on a module that was found only by its name; the deployed one may differ",
}


class Typed(NamedTuple):
    """What is known of an expression."""

    type: Type
    outcome: Outcome = NO_VALUE
    is_literal: bool = False  # Its text already shows its value.
    doubt: Doubt = Doubt.NONE  # About its type.
    function: "Function | None" = None
    sources: tuple[Node, ...] = ()  # The object and list literals that it is made of, whose keys may be columns.
    module: Module | None = None
    is_uncallable: bool = False  # It is certainly not a function, even if its type is unknown.

    def as_uncallable(self) -> "Typed":
        """Nearly every call needs this, and `_replace` is three times slower."""
        return tuple.__new__(Typed, (*self[:-1], True))


class Argument(NamedTuple):
    node: Node  # If a native passes it to a function, this is that function's node.
    typed: Typed


class Function(NamedTuple):
    """A native, a definition or a lambda, with the arguments that it has been given so far."""

    name: str
    origin: Node  # Its name, its lambda, or the call that left it short of arguments.
    native: Native | None = None
    signature: Signature | None = None
    symbol: Symbol | None = None
    result: Typed = Typed(UNKNOWN)  # Not used for a native.
    doubt: Doubt = Doubt.NONE  # About its signature.
    written: Node | None = None  # The lambda or binding.
    supplied: tuple[Argument, ...] = ()
    has_known_body: bool = False  # It is a `defun`, and a call certainly runs the body that `symbol` has.

    @property
    def traits(self) -> Traits:
        return self.native.traits if self.native else NO_TRAITS

    @property
    def parameters(self) -> tuple[Parameter, ...] | None:
        """Those of a definition or a lambda, if they are known."""
        return self.signature.parameters if self.signature else None

    @property
    def counts(self) -> tuple[int, ...]:
        """How many arguments it may take. Empty for any number."""
        if self.native:
            return self.native.counts
        return () if self.parameters is None else (len(self.parameters),)


UNKNOWN_VALUE = Typed(UNKNOWN)


class BodyResult(NamedTuple):
    """What other definitions learn from a body."""

    type: Type = UNKNOWN
    doubt: Doubt = Doubt.NONE
    value: Outcome = NO_VALUE
    is_circular: bool = False


class Checker(UnitChecker[Type], ABC):
    def __init__(self, unit: Unit, other_dialect: Dialect | None = None) -> None:
        """With `other_dialect`, the unit is read as that dialect would read it, to list what differs."""
        super().__init__(unit)
        self.dialect = other_dialect or dialect_named(unit.file.dialect)
        self.is_other_dialect = other_dialect is not None
        self.natives = natives(self.dialect.name)
        self.is_contract = is_contract(unit.file)
        self.names = Namespace(unit)
        self.types = TypeReader(self.names, self.facts, self.dialect)
        self.budget = Budget()
        self.body_result = BodyResult()
        self.known: dict[Node, Typed] = {}  # Every expression so far.
        self.locals: dict[Definition[Type], Typed] = {}
        self.definitions_run = 0
        self.results_of_runs: set[int] = set()  # The `id` of each value that came of running a definition.
        self.lambdas: dict[Node, ConstantLambda] = {}  # Those that were run.
        self.mentions: list[tuple[Node, Unit]] = []  # The definitions whose bodies this one depends on.
        self.failures: list[tuple[Failure, Spanned]] = []
        self.columns: set[tuple[int, Symbol]] = set()  # The keys that are already references.
        self.uncalled: set[Node] = set()  # The functions that were reported for standing where none belongs.
        self.optional_keys: set[str] = set()  # Those that `contains` has asked about, or that old rows may have.
        self.dropped_names: set[str] = set()  # Those that text which the dialect drops was meant to bind.
        self.is_quiet = False  # Inside `quietly`.

    @abstractmethod
    def infer(self, node: Node) -> Typed:
        """Check an expression that may be a function."""

    @abstractmethod
    def infer_extended(self, node: Node) -> Typed:
        """Check a function to whose written arguments a native adds its own."""

    @abstractmethod
    def statement(self, node: Node) -> Typed:
        """Check an expression whose result is thrown away."""

    @abstractmethod
    def value(self, node: Node) -> Typed:
        """Check an expression that must be a value."""

    @abstractmethod
    def as_value(self, node: Node, typed: Typed) -> Typed:
        """Report a function that stands where a value must."""

    @abstractmethod
    def blames_c_style_call(self, code: Code, at: Spanned, severity: Severity) -> bool:
        """Whether a fault is caused by writing `name(arguments)`. That call is then reported instead."""

    @abstractmethod
    def body_result_of(self, unit: Unit) -> BodyResult: ...

    @abstractmethod
    def has_faults(self, unit: Unit) -> bool:
        """Whether a definition has an error, or a part that always fails."""

    def record(self, node: Node, typed: Typed) -> Typed:
        if self.assumed and (given := self.assumed.get((node.start, node.end))):
            typed = Typed(*given)
        self.known[node] = typed
        type_, outcome = typed.type, typed.outcome
        notes = (f"it has {quoted(types.spell_fields(type_), 300)}",) if type_.fields and not type_.name else ()
        self.facts.expression(node, type_, outcome if is_value(outcome) else NO_VALUE, typed.is_literal, notes)
        return typed

    def report(
        self,
        code: Code,
        at: Spanned,
        message: str,
        doubt: Doubt = Doubt.NONE,
        *,
        label: str = "",
        help: str | Iterable[str] = (),
        fixes: Iterable[Fix] = (),
        related: Iterable[Related] = (),
    ) -> None:
        """Report a fault: as a warning if there is some doubt, and not at all if it rests on a guess."""
        severity = severity_of(doubt) or code.severity
        if doubt is Doubt.GUESSED or (not self.is_quiet and self.blames_c_style_call(code, at, severity)):
            return
        lines = [line for line in ([help] if isinstance(help, str) else help) if line]
        if doubt in _DOUBT_NOTES:
            lines.append(_DOUBT_NOTES[doubt])
        self.facts.report(code, at, message, label=label, help=lines, fixes=fixes, related=related, severity=severity)

    def note_failure(self, at: Spanned, failure: Failure) -> None:
        """Keep a failure for `report_failures`, unless the code never runs."""
        if self.is_dead:
            return
        if not any(failure is known for known, _ in self.failures[-_MAX_SEARCHED_FAILURES:]):
            self.failures.append((failure, at))

    def report_failures(self, fatal: Outcome = NO_VALUE) -> None:
        """`fatal` is the outcome of a constant, whose failure stops the file from loading."""
        faults = sorted(item.start for item in self.facts.diagnostics if item.severity is Severity.ERROR)
        for failure, at in self.failures:
            if bisect_left(faults, at.start) < bisect_left(faults, at.end):
                continue  # An error inside it is already reported, and is its cause.
            inner = failure if isinstance(failure, InnerFailure) else None
            is_mistake = inner.is_mistake if inner else not is_recoverable(failure)  # `(enforce false ...)` is meant.
            if not is_mistake and failure is not fatal and self.assumed is None:
                continue
            severity = Severity.ERROR if failure is fatal else None
            related = inner.related if inner else []
            self.facts.report(codes.CONSTANT_FAILURE, at, failure.warning, related=related, severity=severity)
        self.failures = []

    @contextmanager
    def catching(self) -> Iterator[None]:
        """For the code under `try` or `enforce-one`, where a failure that can be caught is no mistake."""
        count = len(self.failures)
        yield
        self.failures[count:] = [noted for noted in self.failures[count:] if not is_recoverable(noted[0])]

    @contextmanager
    def diagnostics_apart(self) -> Iterator[list[Diagnostic]]:
        """Inside this, diagnostics go to a list of their own, and not to the facts."""
        outer, self.facts.diagnostics = self.facts.diagnostics, []
        try:
            yield self.facts.diagnostics
        finally:
            self.facts.diagnostics = outer

    @contextmanager
    def quietly(self) -> Iterator[list[Diagnostic]]:
        """Record the facts about some code, but report nothing of it. Gives what would have been reported."""
        defined = len(self.scopes.all)
        was_quiet, self.is_quiet = self.is_quiet, True
        with self.diagnostics_apart() as faults, self.dead_if(True):
            yield faults
        self.is_quiet = was_quiet
        for local in self.scopes.all[defined:]:
            local.is_read = True

    def native(self, name: str) -> Native | None:
        native = self.natives.get(name)
        return None if native and native.repl_only and self.is_contract else native

    def record_keyword(self, token: Node) -> None:
        """Record a keyword, for hover."""
        if entry := KEYWORDS.get(token.kind):
            self.facts.call(token, entry, token)

    def is_dropped(self, node: Node, name: Node) -> bool:
        """Whether the dialect ignores this parameter, binder or pair, and so does not bind its name."""
        is_dropped = node.kind in _DROPPED and self.dialect.drops_unreadable_text
        if is_dropped:
            self.dropped_names.add(name.text)
        return is_dropped

    def check_shadowing(self, token: Node, is_refused: bool = True) -> None:
        name, native = token.text, self.native(token.text)
        if native is None or self.dialect.natives_can_be_hidden:
            return
        if native.traits.is_head_only or native.traits.may_be_hidden:
            return
        effect = "only Pact 4 lets you hide" if is_refused else "Pact 5 finds instead of this binding"
        self.facts.report(
            SHADOWED_NATIVE,
            token,
            f"{quoted(name)} is the name of a native, which {effect}",
            help="rename it" if self.is_other_dialect else "rename it, or set the dialect to `pact4`",
            severity=None if is_refused else Severity.WARNING,
        )

    def bind(
        self,
        token: Node,
        typed: Typed,
        kind: SymbolKind,
        is_annotated: bool,
        after: Spanned | None = None,
        key: str = "",
    ) -> None:
        local = self.scopes.define(token, token.text, kind, typed.type, after, key)
        local.keyword, local.read_only = "parameter" if kind is SymbolKind.PARAMETER else "let", True
        if is_value(typed.outcome):
            local.value = typed.outcome
        if not is_annotated:
            local.annotation = lambda: annotation_for(token, typed.type)
        self.locals[local] = typed


def annotation_for(token: Node, type_: Type) -> Edit | None:
    return Edit(token.end, token.end, f":{type_}") if types.can_be_annotation(type_) else None


def greatest_doubt(values: Sequence[Typed]) -> Doubt:
    doubt = Doubt.NONE
    for typed in values:
        if typed.doubt > doubt:
            doubt = typed.doubt
    return doubt


def spelled(type_: Type) -> str:
    return quoted(type_, 200)
