"""Checks one rule: gives each part its type and value, and reports what is wrong with it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.check.analysis import Analysis, Comparison, Result
from abacist.languages.jsonlogic.check.coercions import coerced, coercion_of, row_for
from abacist.languages.jsonlogic.check.data_paths import path_candidates
from abacist.languages.jsonlogic.check.pitfalls import Pitfalls
from abacist.languages.jsonlogic.check.portability import differences
from abacist.languages.jsonlogic.data.types import ANY, ARRAY, OBJECT, Type, named, type_of, union
from abacist.languages.jsonlogic.data.values import Constant, Value, write
from abacist.languages.jsonlogic.hosts.description import Host
from abacist.languages.jsonlogic.hosts.dialects import dialects_for
from abacist.languages.jsonlogic.library.dialect import Dialect
from abacist.languages.jsonlogic.library.engines import ENGINES
from abacist.languages.jsonlogic.library.evaluation import MAX_ROUNDS
from abacist.languages.jsonlogic.library.operators import Fault, Resolver, Term
from abacist.languages.jsonlogic.syntax.nodes import inside, string_of, unquoted
from abacist.languages.jsonlogic.syntax.spelling import meant_operator
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.semantics.diagnostics import Severity
from abacist.semantics.facts import Expression, Facts
from abacist.semantics.language import Options
from abacist.semantics.symbols import Candidate
from abacist.syntax.tree import Node
from abacist.text.spans import replacement
from abacist.text.wording import listed, quoted, shortened

_READS = frozenset(["var", "$ref", "val", "exists", "missing", "missing_some"])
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
        self._shown: dict[Term, Type] = {}  # Sample data makes these narrower than `Term.type`.
        self._places: dict[Term, int] = {}  # Among the facts' expressions.
        self._literals: set[Term] = set()

    def run(self) -> Expression:
        """Record everything, and return the expression of the whole rule."""
        reading, operators = self.analysis.reading, partial(operator_candidates, self._dialect)
        for term in reading.terms:
            term.type = self._type(term)
            self._places[term] = len(self._facts.expressions)
            expression = self._expression(term)
            if term.form == "call" and not term.key.missing:
                self._call(term)
            if term.node.kind == "object" and term.node.children and not term.node.children[0].children[0].missing:
                self._facts.offer(inside(term.node.children[0].children[0]), operators, is_text=True)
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
        if (variables := self._surroundings.variables) and term.name in ("var", "val", "$ref") and not term.loop:
            return variables.get(string_of(term.arguments[0].node) or "", ANY) if term.arguments else ANY
        infer = term.operator.infer
        return infer([argument.type for argument in term.used]) if infer else term.operator.result

    def _expression(self, term: Term) -> Expression:
        if term.form != "call" and all(argument in self._literals for argument in term.arguments):
            self._literals.add(term)
        if self._surroundings.is_broken:
            self._shown[term] = term.type
            return self._facts.expression(term.node, term.type)
        sampled, is_literal = self.analysis.sampled, term in self._literals
        outcome, value = sampled.outcomes[term], sampled.value(term)
        type_ = term.type if value is NO_VALUE else type_of(value)
        notes = self._coercions(term) if term.arguments else []
        inline, is_settled = "", is_literal
        if outcome is not NO_VALUE and (not is_literal or term.node.kind == "object"):
            notes += self._differences(term)
            inline, is_settled = self._inline(term, outcome), self._comparison.is_settled(term)
            if not self._options.is_expression and not term.refusal and (failure := sampled.own_failure(term)):
                notes.append(f"It fails: {failure.message}.")
        elif self._has_data and term.form == "call" and (rounds := sampled.rounds.get(term)):
            type_ = union(map(type_of, rounds))
            shown = ", ".join(self._text(item, 16) for item in rounds[:MAX_ROUNDS]) + ", …" * (len(rounds) > MAX_ROUNDS)
            inline = f"= {shown}"
            notes.append(f"On the sample data it is, for each item in turn, `{shown}`.")
        self._shown[term] = type_
        constant = NO_VALUE if value is NO_VALUE else Constant(value, self._dialect.number_text, is_settled)
        return self._facts.expression(term.node, type_, constant, is_literal, tuple(notes), inline)

    def _text(self, value: Value, limit: int = _HINT_WIDTH) -> str:
        return shortened(write(_abridged(value, limit), self._dialect.number_text), limit)

    def _inline(self, term: Term, outcome: Value) -> str:
        """The hint, where it must be more than the value of a largest constant."""
        comparison, sampled = self._comparison, self.analysis.sampled
        shows_all = self._has_data and term.form == "call"
        if not shows_all and term.parent and sampled.outcomes[term.parent] is not NO_VALUE:
            return ""
        if len(comparison.possible) > 1 and (results := comparison.results(term.node, comparison.accepting, True)):
            return "= " + " · ".join(f"{text} ({', '.join(names)})" for text, names in _grouped(results, 20).items())
        if not shows_all or term.refusal:
            return ""
        return "fails" if isinstance(outcome, Failure) else f"= {self._text(outcome)}"

    def _differences(self, term: Term) -> Iterator[str]:
        results = self._comparison.results(term.node, self._comparison.everyone, uses_sample=True)
        for text, names in _grouped(results, 80).items():
            yield f"{listed(names, 'and')}: {text if text.startswith(('refused', 'throws')) else f'`{text}`'}"

    def _coercions(self, term: Term) -> list[str]:
        return list(dict.fromkeys(filter(None, map(self._coercion, term.arguments))))[:_MAX_COERCIONS]

    def _coercion(self, argument: Term) -> str:
        """Record how an argument is converted, and say what it becomes if that is known."""
        sampled, source = self.analysis.sampled, self._shown[argument]
        coercion = None if source.is_any else coercion_of(argument, sampled)
        if coercion is None or coercion.target in source.kinds:
            return ""
        self._facts.promote(argument.node, source, named(coercion.target))
        if (result := coerced(argument, coercion, sampled)) is NO_VALUE:
            return ""
        where = f" in {self._dialect.name}" if len(self._comparison.possible) > 1 else ""
        note = f"`{self._text(sampled.value(argument))}` becomes `{self._text(result)}`{where}."
        place = self._places[argument]
        expression = self._facts.expressions[place]
        self._facts.expressions[place] = expression._replace(notes=(*expression.notes, note))
        return note

    def _call(self, term: Term) -> None:
        facts, operator = self._facts, term.operator
        if operator is None:
            return
        types = [self._shown[argument] for argument in term.arguments]
        nodes = [argument.node for argument in term.arguments]
        row = None if term.refusal else row_for(operator, types)
        facts.call(term.key, operator.entry, term.node, nodes, row, types, self._shown[term])
        if term.name in _READS:
            strings = term.arguments[:1] if term.name in ("var", "$ref") else term.arguments
            for string in (item for part in strings for item in (part.arguments if part.form == "array" else [part])):
                if string.node.kind == "STRING":
                    candidates = partial(_path_candidates, self._analyse, term.node, string.node)
                    facts.offer(inside(string.node), candidates, is_text=True)

    def _diagnose(self) -> None:
        reading, host, is_expression = self.analysis.reading, self._surroundings.host, self._options.is_expression
        # An engine that checks late runs a rule until it reaches the fault, and so does `eval`.
        is_late = is_expression and not self._dialect.compiles and len(self._comparison.possible) == 1
        for term in reading.refusals:
            assert term.refusal
            fault = (
                self._unknown_operator(term, term.refusal)
                if term.form == "call" and not term.operator
                else term.refusal
            )
            self._report([fault], Severity.WARNING if is_late else None)
        self._report(reading.oversights.values())
        self._report(Pitfalls(self._comparison, bool(host and host.gives_null), is_expression).find(), Severity.WARNING)
        if own.DIALECT_DIFFERENCE.name in self._options.enabled_codes and not reading.refusals:
            self._report(differences(self._comparison))

    def _report(self, faults: Iterable[Fault], severity: Severity | None = None) -> None:
        for at, message, code, advice, fix in faults:
            self._facts.report(code, at, message, help=advice, fixes=[fix] if fix else [], severity=severity)

    def _unknown_operator(self, term: Term, fault: Fault) -> Fault:
        name, operators = unquoted(term.key.text), self._dialect.operators
        meant = meant_operator(name, operators)
        fix = replacement(inside(term.key), meant) if meant else None
        advice = f"did you mean {quoted(meant)}?" if meant else ""
        if owners := [engine.name for engine in ENGINES if name in engine.operators]:
            message = f"{self._dialect.name} has no operator {quoted(name)}"
            return fault._replace(message=message, help=advice or f"it belongs to {listed(owners, 'and')}", fix=fix)
        if not meant and term.is_bare:
            quote = next(
                (f"wrap it in `{item}`" for item in ("preserve", "return") if item in operators), "give it a second key"
            )
            advice = f"an object with one key is a call; if this is data, {quote}"
        return fault._replace(
            help=advice or "if your application defines it, list it in the `operators` setting", fix=fix
        )


def _path_candidates(analyse: Callable[[], Analysis], read: Node, string: Node) -> Iterator[Candidate]:
    """It reads the rule again. Terms refer to each other, so if facts kept them they would linger after each edit."""
    analysis = analyse()
    return path_candidates(analysis.terms[read], analysis.terms[string], analysis.sampled)


def operator_candidates(dialect: Dialect) -> list[Candidate]:
    return [
        Candidate(name, operator.entry)
        for name, operator in dialect.operators.items()
        if name in ("*", "**") or name[-1] != "*"
    ]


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
