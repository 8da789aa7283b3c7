"""Checks one rule: gives each part its type and value, and reports what is wrong with it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.check.analysis import Analysis, Comparison, Result
from abacist.languages.jsonlogic.check.coercions import coerced, coercion_of, row_for
from abacist.languages.jsonlogic.check.data_paths import path_arguments, path_candidates
from abacist.languages.jsonlogic.check.pitfalls import Pitfalls
from abacist.languages.jsonlogic.check.portability import differences
from abacist.languages.jsonlogic.data.types import ANY, ARRAY, OBJECT, Type, named, type_of, union
from abacist.languages.jsonlogic.data.values import Constant, Value, write
from abacist.languages.jsonlogic.hosts.description import Host
from abacist.languages.jsonlogic.hosts.dialects import dialects_for
from abacist.languages.jsonlogic.library.dialect import Dialect, is_family
from abacist.languages.jsonlogic.library.engines import ENGINES
from abacist.languages.jsonlogic.library.evaluation import MAX_ROUNDS
from abacist.languages.jsonlogic.library.operators import Fault, Resolver, Term
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.languages.jsonlogic.syntax.nodes import first_key, inside, string_of, unquoted
from abacist.languages.jsonlogic.syntax.spelling import meant_operator
from abacist.semantics import messages
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.semantics.diagnostics import Severity
from abacist.semantics.facts import Expression, Facts
from abacist.semantics.language import Options
from abacist.semantics.symbols import Candidate
from abacist.syntax.tree import Node
from abacist.text.suggestions import suggest
from abacist.text.wording import listed, shortened

_HINT_WIDTH = 40
_MAX_COERCIONS = 6


class Surroundings(NamedTuple):
    host: Host | None = None
    data: Value = NO_VALUE
    resolve: Resolver | None = None
    variables: Mapping[str, Type] | None = None  # The types of paths, which `eval` may be given instead of data.
    is_broken: bool = False  # The tree is partly a guess, so it gets no values and no diagnostics.


def compare(node: Node, options: Options, surroundings: Surroundings) -> Comparison:
    operators = options.settings.get("operators")
    groups = dialects_for(options.dialect, surroundings.host, operators if isinstance(operators, tuple) else ())
    analyse = partial(Analysis, node, data=surroundings.data, resolve=surroundings.resolve)
    return Comparison(*([analyse(dialect) for dialect in group] for group in groups))


class Inference:
    def __init__(self, facts: Facts, node: Node, surroundings: Surroundings) -> None:
        self._facts = facts
        self._options = facts.unit.file.options
        self._surroundings = surroundings
        self._comparison = compare(node, self._options, surroundings)
        self.analysis = self._comparison.chosen
        self._dialect = self.analysis.dialect
        self._analyse = partial(Analysis, node, self._dialect, surroundings.data, surroundings.resolve)
        self._has_data = surroundings.data is not NO_VALUE
        self._shown_types: dict[Term, Type] = {}  # Sample data makes these narrower than `Term.type`.
        self._indexes: dict[Term, int] = {}  # Among the facts' expressions.
        self._literals: set[Term] = set()

    def run(self) -> Expression:
        """Record everything, and return the expression of the whole rule."""
        reading, operators = self.analysis.reading, partial(operator_candidates, self._dialect)
        for term in reading.terms:
            term.type = self._type(term)
            self._indexes[term] = len(self._facts.expressions)
            expression = self._expression(term)
            if term.form == "call" and not term.key.missing:
                self._call(term)
            if term.node.kind == "object" and term.node.children and not (key := first_key(term.node)).missing:
                self._facts.offer(inside(key), operators, is_text=True)
        if not self._surroundings.is_broken:
            self._diagnose()
        return expression

    def _type(self, term: Term) -> Type:
        """What holds whatever the data is."""
        if term.refusal:
            return ANY
        if (value := self.analysis.constants.value(term)) is not NO_VALUE:
            return type_of(value)
        if term.operator is None:
            return ARRAY if term.form == "array" else OBJECT
        if (variables := self._surroundings.variables) and term.has(Trait.READS_VALUE) and not term.loop:
            return variables.get(string_of(term.arguments[0].node) or "", ANY) if term.arguments else ANY
        infer = term.operator.infer
        return infer([argument.type for argument in term.used]) if infer else term.operator.result

    def _expression(self, term: Term) -> Expression:
        if term.form != "call" and all(argument in self._literals for argument in term.arguments):
            self._literals.add(term)
        if self._surroundings.is_broken:
            self._shown_types[term] = term.type
            return self._facts.expression(term.node, term.type)
        sampled, is_literal = self.analysis.sampled, term in self._literals
        outcome, value = sampled.outcomes[term], sampled.value(term)
        type_ = term.type if value is NO_VALUE else type_of(value)
        notes = self._coercions(term) if term.arguments else []
        inline, is_settled = "", is_literal
        if outcome is not NO_VALUE and (not is_literal or term.node.kind == "object"):
            notes += self._outcome_notes(term)
            inline, is_settled = self._inline(term, outcome), self._comparison.is_settled(term)
        elif self._has_data and term.form == "call" and (rounds := sampled.rounds.get(term)):
            type_, shown = union(map(type_of, rounds)), self._rounds_text(rounds)
            inline = f"= {shown}"
            notes.append(f"On the sample data it is, for each item in turn, `{shown}`.")
        self._shown_types[term] = type_
        constant = NO_VALUE if value is NO_VALUE else Constant(value, self._dialect.number_text, is_settled)
        return self._facts.expression(term.node, type_, constant, is_literal, tuple(notes), inline)

    def _rounds_text(self, rounds: list[Value]) -> str:
        shown = ", ".join(self._text(value, 16) for value in rounds[:MAX_ROUNDS])
        return f"{shown}, …" if len(rounds) > MAX_ROUNDS else shown

    def _text(self, value: Value, limit: int = _HINT_WIDTH) -> str:
        return shortened(write(_abridged(value, limit), self._dialect.number_text), limit)

    def _inline(self, term: Term, outcome: Value) -> str:
        """The hint, where it must be more than the value of a largest constant."""
        comparison, sampled = self._comparison, self.analysis.sampled
        shows_all = self._has_data and term.form == "call"
        if not shows_all and term.parent and sampled.outcomes[term.parent] is not NO_VALUE:
            return ""
        if len(comparison.possible) > 1 and (
            results := comparison.results(term.node, comparison.accepting, uses_sample=True)
        ):
            return "= " + " · ".join(f"{text} ({', '.join(names)})" for text, names in _grouped(results, 20).items())
        if not shows_all or term.refusal:
            return ""
        return "fails" if isinstance(outcome, Failure) else f"= {self._text(outcome)}"

    def _outcome_notes(self, term: Term) -> Iterator[str]:
        """What each dialect gives, if they differ, and why the term fails, if it does."""
        results = self._comparison.results(term.node, self._comparison.compared, uses_sample=True)
        not_values = {result.text(80) for result in results if result.is_refusal or result.is_failure}
        for text, names in _grouped(results, 80).items():
            yield f"{listed(names, 'and')}: {text if text in not_values else f'`{text}`'}"
        failure = self.analysis.sampled.own_failure(term)
        if failure and not self._options.is_expression and not term.refusal:
            yield f"It fails: {failure.message}."

    def _coercions(self, term: Term) -> list[str]:
        return list(dict.fromkeys(filter(None, map(self._coercion, term.arguments))))[:_MAX_COERCIONS]

    def _coercion(self, argument: Term) -> str:
        """Record how an argument is converted, and say what it becomes if that is known."""
        sampled, source = self.analysis.sampled, self._shown_types[argument]
        coercion = None if source.is_any else coercion_of(argument, sampled)
        if coercion is None or coercion.target in source.kinds:
            return ""
        self._facts.promote(argument.node, source, named(coercion.target))
        if (result := coerced(argument, coercion, sampled)) is NO_VALUE:
            return ""
        where = f" in {self._dialect.name}" if len(self._comparison.possible) > 1 else ""
        note = f"`{self._text(sampled.value(argument))}` becomes `{self._text(result)}`{where}."
        index = self._indexes[argument]
        expression = self._facts.expressions[index]
        self._facts.expressions[index] = expression._replace(notes=(*expression.notes, note))
        return note

    def _call(self, term: Term) -> None:
        facts, operator = self._facts, term.operator
        if operator is None:
            return
        types = [self._shown_types[argument] for argument in term.arguments]
        nodes = [argument.node for argument in term.arguments]
        row = None if term.refusal else row_for(operator, types)
        facts.call(term.key, operator.entry, term.node, nodes, row, types, self._shown_types[term])
        for string in path_arguments(term):
            candidates = partial(_path_candidates, self._analyse, term.node, string.node)
            facts.offer(inside(string.node), candidates, is_text=True)

    def _diagnose(self) -> None:
        reading, host, is_expression = self.analysis.reading, self._surroundings.host, self._options.is_expression
        # An engine that does not compile runs a rule until it reaches the fault. `eval` does the same.
        fails_at_run_time = is_expression and not self._dialect.compiles and len(self._comparison.possible) == 1
        for term in reading.refusals:
            assert term.refusal
            is_unknown = term.form == "call" and term.operator is None
            fault = _unknown_operator(term, term.refusal, self._dialect) if is_unknown else term.refusal
            self._report([fault], Severity.WARNING if fails_at_run_time else None)
        self._report(reading.oversights.values())
        pitfalls = Pitfalls(self._comparison, gives_null=bool(host and host.gives_null), is_expression=is_expression)
        self._report(pitfalls.find(), Severity.WARNING)
        if own.DIALECT_DIFFERENCE.name in self._options.enabled_codes and not reading.refusals:
            self._report(differences(self._comparison))

    def _report(self, faults: Iterable[Fault], severity: Severity | None = None) -> None:
        for at, message, code, advice, fix in faults:
            self._facts.report(code, at, message, help=advice, fixes=[fix] if fix else [], severity=severity)


def _unknown_operator(call: Term, fault: Fault, dialect: Dialect) -> Fault:
    """The fault with advice: the operator that was meant, the engines that have this one, or what else to do."""
    name = unquoted(call.key.text)
    owners = [engine.name for engine in ENGINES if name in engine.operators]
    if owners:
        fault = fault._replace(message=messages.unknown_member(dialect.name, name, "operator"))
    if meant := meant_operator(name, dialect.operators):
        suggestion = suggest(inside(call.key), meant)
        return fault._replace(help=suggestion.help, fix=suggestion.fix)
    if owners:
        return fault._replace(help=f"it belongs to {listed(owners, 'and')}")
    if call.is_bare:
        remedy = f"wrap it in `{dialect.quoting}`" if dialect.quoting else "give it a second key"
        return fault._replace(help=f"an object with one key is a call; if this is data, {remedy}")
    return fault._replace(help="if your application defines it, list it in the `operators` setting")


def _path_candidates(analyse: Callable[[], Analysis], read: Node, string: Node) -> Iterator[Candidate]:
    """Reads the rule again. Facts must not keep terms: those form cycles, which are freed only long after an edit."""
    analysis = analyse()
    return path_candidates(analysis.terms[read], analysis.terms[string], analysis.sampled)


def operator_candidates(dialect: Dialect) -> list[Candidate]:
    return [Candidate(name, operator.entry) for name, operator in dialect.operators.items() if not is_family(name)]


def _abridged(value: Value, limit: int) -> Value:
    """No more of a value than could be shown."""
    if isinstance(value, list):
        return [_abridged(item, limit - 1) for item in value[: max(limit, 0)]]
    return value[: max(limit, 0) + 1] if isinstance(value, str) else value


def _grouped(results: Iterable[Result], limit: int) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for result in results:
        groups.setdefault(result.text(limit), []).append(result.dialect.name)
    return groups
