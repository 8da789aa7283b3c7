"""Walks one unit in the order in which it runs, and notes its steps. `traced_natives.py` has the rules for natives."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from abacist.languages.pact.library.builtins import natives
from abacist.languages.pact.library.dialects import dialect_named
from abacist.languages.pact.library.natives import Native
from abacist.languages.pact.lint import terms
from abacist.languages.pact.lint.steps import Behaviour, Choice, Kind, Step, names_payment
from abacist.languages.pact.lint.terms import HIDDEN, UNKNOWN, Form, Substitution, Term, made
from abacist.languages.pact.names.declarations import signature_of
from abacist.languages.pact.names.lookup import Namespace, kind_of
from abacist.languages.pact.names.modules import Doubt, dotted, enclosure_of
from abacist.languages.pact.syntax.definitions import CALLABLES, SCRIPT
from abacist.languages.pact.syntax.lexer import parts_of, string_of
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.semantics.facts import Facts
from abacist.semantics.summaries import Site
from abacist.semantics.symbols import Symbol
from abacist.syntax.tree import Node

# Functions that each call the next one twice have exponentially many steps. The rest counts as out of sight.
_MAX_STEPS = 150
_MAX_DETAILED_STEPS = 1_000
_MAX_LAMBDA_CALLS = 100
_MAX_THROUGH = 8
NOT_FOLLOWED = "more than can be followed"

_LITERALS = frozenset({"INTEGER", "DECIMAL", "true", "false"})
_WRITTEN_OUT = (Form.LITERAL, Form.OBJECT, Form.LIST)


class Use(NamedTuple):
    """A call of a native that is written in the unit."""

    name: str
    node: Node
    arguments: Sequence[Term]


class Stretch(NamedTuple):
    """An expression, with the steps that it takes."""

    node: Node
    steps: Sequence[Step]
    result: Term = UNKNOWN
    form: str = ""  # The native that it is an argument of.


class Tracer(ABC):
    """Its lists are the result. They hold nodes, so only the rules of the same unit may read them."""

    def __init__(self, facts: Facts, is_detailed: bool) -> None:
        """A trace that `is_detailed` is for people: it has more kinds of step, and follows calls into other files."""
        self.facts = facts
        self.unit = facts.unit
        self.is_detailed = is_detailed
        self.dialect = dialect_named(self.unit.file.dialect)
        self.natives = natives(self.dialect.name)
        self.symbols = {reference.start: reference.symbol for reference in reversed(facts.references)}
        self.follows_calls = self.unit.tree.kind != SCRIPT  # A script has thousands, and its rules need few of them.

        self.steps: list[Step] = []
        self.result = UNKNOWN
        self.places: list[Node] = []
        self.uses: list[Use] = []
        self.calls: list[tuple[Node, Symbol]] = []  # Those of definitions.
        self.dynamic_names: list[Node] = []
        self.repeating_objects: list[Node] = []
        self.statements: list[Stretch] = []  # Those whose value is computed by a native, and thrown away.
        self.read_only: list[Stretch] = []
        self.parts: list[Stretch] = []  # The last expression of a body, or the first of each step of a pact.
        self.guarding: set[Symbol] = set()  # The capabilities that it makes guards of.

        self.held: tuple[Term, ...] = ()
        self.choices: tuple[Choice, ...] = ()
        self._locals: dict[str, Term] = {}
        self._members: dict[str, Term] = {}
        self._lambdas: dict[object, Node] = {}
        self._uncalled: dict[Site, None] = {}
        self._lambda_calls = 0
        self._room = _MAX_DETAILED_STEPS if is_detailed else _MAX_STEPS

    @abstractmethod
    def behaviour_of(self, symbol: Symbol) -> Behaviour | None: ...

    @abstractmethod
    def native_call(self, native: Native, node: Node) -> Term:
        """A call that is written with the native at its head."""

    @abstractmethod
    def apply_native(self, native: Native, arguments: tuple[Term, ...], node: Node) -> Term: ...

    def site(self, node: Node) -> Site:
        self.places.append(node)
        return Site(self.unit, len(self.places) - 1)

    def note(self, kind: Kind, name: str, node: Node, subject: Term, arguments: tuple[Term, ...] = ()) -> None:
        site = self.site(node)
        self.steps.append(Step(kind, name, subject, arguments, site, site.number, (), self.held, self.choices))

    def bind(self, name: Node, value: Term) -> None:
        self._locals[f"{name.text}@{name.start}"] = value

    def term(self, node: Node) -> Term:
        kind = node.kind
        if kind == "NAME":
            symbol = self.symbols.get(node.start)
            if symbol and symbol.unit is self.unit:
                return self._locals.get(symbol.key, UNKNOWN)
            return self._members.get(node.text) or self._member(node, symbol)
        if kind == "call":
            return self._call(node)
        if kind in STRINGS:
            return Term(Form.LITERAL, f'"{string_of(node)}"')
        if kind in _LITERALS:
            return Term(Form.LITERAL, node.text)
        return self._other(node)

    def terms(self, nodes: Sequence[Node]) -> tuple[Term, ...]:
        return tuple([self.term(node) for node in nodes])

    def stretch(self, node: Node, form: str = "") -> Stretch:
        first = len(self.steps)
        result = self.term(node)
        return Stretch(node, self.steps[first:], result, form)

    def body(self, nodes: Sequence[Node]) -> Term:
        self.run_statements(nodes[:-1])
        return self.term(nodes[-1]) if nodes else UNKNOWN

    def run_statements(self, nodes: Sequence[Node]) -> None:
        for node in nodes:
            first = len(self.steps)
            result = self.term(node)
            if result.form is Form.NATIVE:
                self.statements.append(Stretch(node, self.steps[first:], result))

    def chosen(self, site: Site, arm: int, node: Node) -> Term:
        """An expression that may not run."""
        outer, self.choices = self.choices, (*self.choices, Choice(site, arm))
        result = self.term(node)
        self.choices = outer
        return result

    def apply(self, function: Term, arguments: tuple[Term, ...], node: Node) -> Term:
        form, given = function.form, function.parts + arguments
        if symbol := function.symbol if form is Form.DEFINITION else None:
            return self._apply_definition(symbol, given, node)
        if form is Form.NATIVE_FUNCTION:
            return self.apply_native(self.natives[function.name], given, node)
        if form is Form.LAMBDA and function.head in self._lambdas and self._lambda_calls < _MAX_LAMBDA_CALLS:
            return self._apply_lambda(function, given)
        if form is Form.DYNAMIC:
            return self.outside(made(form, function.head, given[:1]), given[1:], node)
        return self.outside(Term(Form.FOREIGN, function.name if form is Form.FOREIGN else "..."), given, node)

    def outside(self, function: Term, arguments: tuple[Term, ...], node: Node) -> Term:
        self.note(Kind.OUTSIDE, function.name.rpartition(".")[2], node, function, arguments)
        return made(Form.RESULT, terms.written(function), arguments, HIDDEN)

    def follow(self, symbol: Symbol, arguments: tuple[Term, ...], node: Node) -> Term:
        """Take the steps of another definition."""
        behaviour = self.behaviour_of(symbol) if self._is_in_sight(symbol) else None
        if behaviour is None or len(behaviour.parameters) != len(arguments):
            return self.outside(Term(Form.FOREIGN, self.full_name(symbol)), arguments, node)
        entry, substitution = self.site(node).number, Substitution(behaviour.parameters, arguments)
        self._room -= len(behaviour.steps)
        if self._room < 0 and behaviour.steps:
            site, subject = Site(self.unit, entry), Term(Form.FOREIGN, symbol.key)
            step = Step(Kind.OUTSIDE, NOT_FOLLOWED, subject, arguments, site, entry, (), self.held, self.choices)
            self.steps.append(step)
        else:
            self._take_steps(behaviour.steps, substitution, symbol.key, entry)
        return substitution.term(behaviour.result)

    def _take_steps(self, steps: Sequence[Step], substitution: Substitution, callee: str, entry: int) -> None:
        changed, direct = substitution.changed, (callee,)
        last_held: tuple[Term, ...] = ()
        now_held = self.held  # Steps in a row hold the same capabilities.
        for kind, name, subject, given, site, _, through, held, choices in steps:
            if changed:
                subject, given = substitution.term(subject), given and substitution.terms(given)
            if held is not last_held:
                last_held, now_held = held, self.held + substitution.terms(held)
            path = direct + through[: _MAX_THROUGH - 1]
            self.steps.append(Step(kind, name, subject, given, site, entry, path, now_held, self.choices + choices))

    def full_name(self, symbol: Symbol) -> str:
        module = enclosure_of(symbol.unit).name
        return symbol.key if module in ("", enclosure_of(self.unit).name) else f"{module}.{symbol.key}"

    def bound_body(self, binding: Node, holder: Term) -> Term:
        """`{"key" := name} body...`"""
        pairs, *body = binding.children
        for key, named in (pair.children for pair in pairs.children):
            if named:
                self.bind(named.children[0], terms.field(holder, string_of(key)) if key.kind in STRINGS else UNKNOWN)
        return self.body(body)

    def finish(self) -> None:
        """A lambda that no known code has called may still run."""
        while self._uncalled:
            site = next(iter(self._uncalled))
            self.choices = (Choice(site, 0),)
            self._apply_lambda(Term(Form.LAMBDA, site), ())
        self.choices = ()

    def _member(self, node: Node, symbol: Symbol | None) -> Term:
        kind = kind_of(symbol.unit) if symbol else ""
        if symbol is None:
            is_native = node.text in self.natives
            found = Term(Form.NATIVE_FUNCTION, node.text) if is_native else Term(Form.FOREIGN, dotted(node), (), HIDDEN)
        elif kind in CALLABLES:
            found = Term(Form.DEFINITION, symbol)
        elif kind == "deftable":
            found = Term(Form.TABLE, symbol)
        else:
            # A constant was computed when its module was installed, so no caller has a say in it.
            behaviour = self.behaviour_of(symbol) if kind == "defconst" and self._is_in_sight(symbol) else None
            is_written_out = behaviour and behaviour.result.form in _WRITTEN_OUT and not behaviour.result.origins
            found = behaviour.result if behaviour and is_written_out else Term(Form.CONSTANT, dotted(node))
        self._members[node.text] = found
        return found

    def _is_in_sight(self, symbol: Symbol) -> bool:
        file = symbol.unit.file
        if file is self.unit.file:
            return True
        if file.is_built_in or not self.is_detailed:
            return False
        names, module = Namespace(self.unit), enclosure_of(symbol.unit).name
        found = names.find(symbol.key)
        owner = found if found and found.unit is symbol.unit else names.module(module)
        return owner is not None and owner.doubt is Doubt.NONE

    def _call(self, node: Node) -> Term:
        head = node.children[0]
        if head.kind == "NAME" and head.start not in self.symbols and (native := self.natives.get(head.text)):
            return self.native_call(native, node)
        return self.apply(self.term(head), self.terms(node.children[1:]), node)

    def function(self, node: Node) -> Term:
        """An argument that a native calls. If it is a call of what is out of sight, it is short of arguments."""
        if node.kind != "call" or node.children[0].text in self.natives:
            return self.term(node)
        function = self.term(node.children[0])
        return made(function.form, function.head, function.parts + self.terms(node.children[1:]), function.origins)

    def _apply_definition(self, symbol: Symbol, arguments: tuple[Term, ...], node: Node) -> Term:
        signature = signature_of(symbol.unit)
        self.calls.append((node, symbol))
        if signature.kind == "defcap":
            return made(Form.CAPABILITY, symbol, arguments)
        if signature.parameters and len(arguments) < len(signature.parameters):
            return made(Form.DEFINITION, symbol, arguments)
        is_foreign = symbol.unit.context != self.unit.context and self.follows_calls
        if is_foreign and names_payment(symbol.key, len(arguments)):
            return self.outside(Term(Form.FOREIGN, self.full_name(symbol)), arguments, node)
        if self.is_detailed or not self.follows_calls:
            self.note(Kind.CALL, symbol.key, node, Term(Form.DEFINITION, symbol), arguments)
        if not self.follows_calls:
            return UNKNOWN
        if signature.kind == "defpact":  # Only its first step runs now.
            return self.outside(Term(Form.FOREIGN, self.full_name(symbol)), arguments, node)
        return self.follow(symbol, arguments, node)

    def _apply_lambda(self, function: Term, arguments: tuple[Term, ...]) -> Term:
        self._lambda_calls += 1
        if isinstance(function.head, Site):
            self._uncalled.pop(function.head, None)
        _, parameters, *body = self._lambdas[function.head].children
        for position, named in enumerate(parameters.children):
            self.bind(named.children[0], arguments[position] if position < len(arguments) else UNKNOWN)
        return self.body(body)

    def _other(self, node: Node) -> Term:
        kind = node.kind
        if kind == "let":
            for binder in node.children[1].children:
                if binder.children:
                    self.bind(binder.children[0], self.term(binder.children[2]))
            return self.body(node.children[2:])
        if kind == "object":
            fields = {string_of(pair.children[0]): self.term(pair.children[1]) for pair in node.children}
            if len(fields) < len(node.children):
                self.repeating_objects.append(node)
            return terms.object_of(fields)
        if kind == "list":
            return made(Form.LIST, "", self.terms(node.children))
        if kind == "QUALIFIED":
            return self._members.get(node.text) or self._member(node, self.symbols.get(parts_of(node)[-1].start))
        if kind == "DYNAMIC":
            self.dynamic_names.append(node)
            reference, member = parts_of(node)
            return made(Form.DYNAMIC, member.text, (self.term(reference),))
        if kind == "lambda":
            site = self.site(node)
            self._lambdas[site] = node
            self._uncalled[site] = None
            return Term(Form.LAMBDA, site, (), HIDDEN)
        return self.bound_body(node, UNKNOWN) if kind == "binding" else UNKNOWN
