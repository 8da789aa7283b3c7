"""The queries that trace a unit, and what the rules share to report on a trace."""

from abacist.languages.pact.check.inference import check
from abacist.languages.pact.library.natives import Native
from abacist.languages.pact.lint import traced_natives
from abacist.languages.pact.lint.steps import Behaviour, Kind, Step
from abacist.languages.pact.lint.terms import UNKNOWN, Form, Term, parameter, written
from abacist.languages.pact.lint.tracer import Tracer
from abacist.languages.pact.syntax.definitions import CALLABLES, SCRIPT, Declaration
from abacist.semantics.diagnostics import Related
from abacist.semantics.files import Unit
from abacist.semantics.queries import query
from abacist.semantics.symbols import Symbol, UnitSpan
from abacist.syntax.tree import Node
from abacist.text.spans import Span
from abacist.text.wording import quoted

RUNNING = (*CALLABLES, "defconst", SCRIPT)  # The kinds of unit that have code.


class Trace(Tracer):
    def __init__(self, unit: Unit, tree: Declaration, is_detailed: bool) -> None:
        super().__init__(check(unit), is_detailed)
        self.tree = tree
        names = [item.children[0] for item in tree.parameters.children if item.kind == "parameter"]
        self.parameters = [parameter(name.text, position) for position, name in enumerate(names)]
        for name, term in zip(names, self.parameters, strict=True):
            self.bind(name, term)

    def behaviour_of(self, symbol: Symbol) -> Behaviour | None:
        return behaviour_of(symbol.unit, self.is_detailed)

    def native_call(self, native: Native, node: Node) -> Term:
        return traced_natives.native_call(self, native, node)

    def apply_native(self, native: Native, arguments: tuple[Term, ...], node: Node) -> Term:
        return traced_natives.apply_native(self, native, arguments, node)

    def run(self) -> None:
        tree = self.tree
        if tree.kind == "defpact":
            for step in (step for step in tree.body if len(step.children) > 2):
                self.parts.append(self.stretch(step.children[2], step.kind))
                for rollback in step.children[3:]:
                    self.chosen(self.site(rollback), 0, rollback)
        elif tree.kind == SCRIPT:
            self.terms(tree.body)
        elif tree.body:
            self.run_statements(tree.body[:-1])
            self.parts.append(self.stretch(tree.body[-1]))
            self.result = self.parts[0].result
        self.finish()
        if self.unit.broken:  # Some of its code may be missing.
            self.result = self.outside(Term(Form.FOREIGN, "..."), tuple(self.parameters), tree.name or tree)

    def of(self, kind: Kind) -> list[Step]:
        return [step for step in self.steps if step.kind is kind]

    def place(self, step: Step) -> Span:
        """Where this unit takes a step, or calls what takes it."""
        return short_span(self.places[step.entry])

    def related(self, step: Step, message: str) -> Related:
        """Where a step is written."""
        unit, number = step.site
        other = self if unit is self.unit else trace_of(unit, False)
        return Related(UnitSpan(unit, *short_span(other.places[number])) if other else self.place(step), message)

    def related_if_called(self, step: Step, message: str) -> list[Related]:
        return [self.related(step, message)] if step.through else []


@query(on_cycle=None)
def trace_of(unit: Unit, is_detailed: bool) -> Trace | None:
    """None for a unit that has no code, or that depends on itself."""
    tree = unit.tree
    if not (isinstance(tree, Declaration) and tree.kind in RUNNING and tree.body):
        return None
    trace = Trace(unit, tree, is_detailed)
    trace.run()
    return trace


@query(on_cycle=None)
def behaviour_of(unit: Unit, is_detailed: bool) -> Behaviour | None:
    trace = trace_of(unit, is_detailed)
    if trace is None:
        return None
    result = UNKNOWN if trace.result.form is Form.LAMBDA else trace.result
    return Behaviour(tuple(trace.steps), result, tuple(trace.parameters))


def short_span(node: Node) -> Span:
    """A call that has a body is marked only up to that body."""
    last = node.children[-1] if node.kind == "call" else node
    return Span(node.start, last.children[0].end if last.kind == "binding" else node.end)


def shown(term: Term) -> str:
    return quoted(written(term), 60)


def by_way_of(step: Step) -> str:
    """The words that say which call leads to a step, if any does."""
    return f", through {quoted(step.through[0])}," if step.through else ""
