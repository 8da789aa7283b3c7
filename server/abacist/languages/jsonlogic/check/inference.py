"""Checks one rule: gives each part its type and value, and reports what is wrong with it."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.check.analysis import Analysis, Result
from abacist.languages.jsonlogic.check.coercions import coerced, coercion_of, row_for
from abacist.languages.jsonlogic.check.condition_pitfalls import unread_name
from abacist.languages.jsonlogic.check.context import Context, compare
from abacist.languages.jsonlogic.check.data_paths import TAKES_PATHS, path_arguments, path_candidates, paths_of
from abacist.languages.jsonlogic.check.path_checks import Fields
from abacist.languages.jsonlogic.check.pitfalls import Pitfalls
from abacist.languages.jsonlogic.check.portability import differences
from abacist.languages.jsonlogic.check.reasons import Reasons, skipped_arguments
from abacist.languages.jsonlogic.check.samples import Schema
from abacist.languages.jsonlogic.check.schema_checks import (
    compared_literals,
    listed_values,
    schema_candidates,
    value_candidates,
)
from abacist.languages.jsonlogic.data.types import ANY, ARRAY, OBJECT, Type, named, type_of, union
from abacist.languages.jsonlogic.data.values import Constant, Value, is_truthy, write
from abacist.languages.jsonlogic.library.dialect import Dialect, is_family
from abacist.languages.jsonlogic.library.engines import ENGINES
from abacist.languages.jsonlogic.library.evaluation import MAX_ROUNDS
from abacist.languages.jsonlogic.library.operators import Fault, Term
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.languages.jsonlogic.syntax.nodes import first_key, inside, string_of, unquoted
from abacist.languages.jsonlogic.syntax.spelling import meant_operator
from abacist.semantics import messages
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.semantics.diagnostics import Severity
from abacist.semantics.facts import Expression, Facts, Jump
from abacist.semantics.symbols import Candidate
from abacist.syntax.tree import Node
from abacist.text.interruption import with_checkpoints
from abacist.text.suggestions import suggest
from abacist.text.wording import listed, shortened

_HINT_WIDTH = 40
_MAX_COERCIONS = 6
_MAX_DESCRIPTION = 1_000


class Inference:
    def __init__(self, facts: Facts, node: Node, context: Context) -> None:
        self._facts = facts
        self._options = facts.unit.file.options
        self._context = context
        self._comparison = compare(node, facts.unit.file, context)
        self.analysis = self._comparison.chosen
        self._dialect = self.analysis.dialect
        self._analyse = partial(Analysis, node, self._dialect, context.given)
        self._has_data = context.given.data is not NO_VALUE and not context.is_broken
        self._fields = Fields(context.schema, self._dialect) if context.schema else None
        # `eval` prints every note, so it gets reasons only where it asks for them.
        is_printed = self._options.is_expression or self._options.is_run
        wants_reasons = self._has_data and (self._options.wants_trace or not is_printed)
        self._reasons = Reasons(self.analysis.sampled, self._text) if wants_reasons else None
        self._skipped = self._skip_branches() if wants_reasons else set[Term]()
        self._indexes: dict[Term, int] = {}  # Among the facts' expressions.
        self._literals: set[Term] = set()
        self._plain: set[Term] = set()  # See `_is_plain_arithmetic`.
        self._mistaken: set[Term] = set()  # Constant only because a `var` was left out.

    def run(self) -> Expression:
        """Record everything, and return the expression of the whole rule."""
        reading, possible = self.analysis.reading, (each.dialect for each in self._comparison.possible)
        operators = partial(operator_candidates, self._dialect, *possible)
        facts, constants = self._facts, self.analysis.constants
        for term in with_checkpoints(reading.terms):
            if term.form == "literal" and term.node.kind != "object" and not term.refusal:
                self._literal(term)
                continue
            value = constants.value(term)
            term.type = ANY if term.refusal else self._type(term) if value is NO_VALUE else type_of(value)
            self._indexes[term] = len(facts.expressions)
            self._expression(term)
            if term.form == "call" and not term.key.missing:
                self._call(term)
            if term.node.kind == "object" and term.node.children and not (key := first_key(term.node)).missing:
                facts.offer(inside(key), operators, is_text=True)
        whole = facts.expressions[-1]
        if not self._context.is_broken:
            self._diagnose()
        return whole

    def _skip_branches(self) -> set[Term]:
        """Fade what does not run on the sample data, and return all the terms in it."""
        skipped: set[Term] = set()
        for term in with_checkpoints(self.analysis.reading.terms[::-1]):
            if term in skipped:
                skipped.update(term.arguments)
            elif term.operator and not term.loop:
                for branch in skipped_arguments(term, self._agreed_truth):
                    skipped.add(branch)
                    if not branch.node.missing:
                        self._facts.report(own.BRANCH_NOT_TAKEN, branch.node, "this does not run on the sample data")
        return skipped

    def _agreed_truth(self, term: Term) -> Value:
        """NO_VALUE unless it is the same in every dialect that may run the rule."""
        results = [item.result(term.node, uses_sample=True) for item in self._comparison.running]
        if not all(result and not result.is_refusal and not result.is_failure for result in results):
            return NO_VALUE
        truths = {is_truthy(result.outcome) for result in results if result}
        return truths.pop() if len(truths) == 1 else NO_VALUE

    def _literal(self, term: Term) -> None:
        """A string, a number or a word."""
        term.type = term.shown_type = type_ = type_of(term.literal)
        self._literals.add(term)
        parent = term.parent
        if parent and parent.has(Trait.READS_VALUE) and (term.index == 0 or parent.has(Trait.TAKES_STEPS)):
            return  # Hover on a path shows the read around it.
        self._indexes[term] = len(self._facts.expressions)
        constant = NO_VALUE if self._context.is_broken else Constant(term.literal, self._dialect.number_text, True)
        self._facts.expressions.append(Expression(term.node.start, term.node.end, type_, constant, True))

    def _type(self, term: Term) -> Type:
        """What holds whatever the data is, for a term that is no constant."""
        if term.operator is None:
            return ARRAY if term.form == "array" else OBJECT
        if term.has(Trait.READS_VALUE):
            if (variables := self._context.variables) and not term.loop:
                return variables.get(string_of(term.arguments[0].node) or "", ANY) if term.arguments else ANY
            if self._fields:
                return self._fields.type_of(term)
        infer = term.operator.infer
        return infer([argument.type for argument in term.used]) if infer else term.operator.result

    def _expression(self, term: Term) -> None:
        is_literal = term.form != "call" and self._literals.issuperset(term.arguments)
        if is_literal:
            self._literals.add(term)
        term.shown_type = term.type
        if self._context.is_broken or term in self._skipped:
            self._facts.expression(term.node, term.type, notes=tuple(self._schema_notes(term)))
            return
        sampled = self.analysis.sampled
        outcome, value = sampled.outcomes[term], sampled.value(term)
        if self._has_data and outcome is not NO_VALUE and self._comparison.is_unknown_in_second(term.node):
            outcome = value = NO_VALUE
        if value is not NO_VALUE:
            term.shown_type = type_of(value)
        converts = term.operator and (term.operator.coercion or term.has(Trait.EQUALITY))
        notes = self._coercions(term) if converts else []
        inline, is_settled = "", is_literal
        if outcome is not NO_VALUE and self._is_plain_arithmetic(term):
            self._plain.add(term)
            inline, is_settled = f"= {self._text(outcome)}" if self._has_data else "", True
        elif outcome is not NO_VALUE and (not is_literal or term.node.kind == "object"):
            if self._reasons and term.operator and value is not NO_VALUE:
                notes[:0] = self._reasons.explain(term)
            notes += self._outcome_notes(term)
            inline, is_settled = self._inline(term, outcome), self._may_be_replaced(term)
        elif self._has_data and term.form == "call" and (rounds := sampled.rounds.get(term)):
            term.shown_type, shown = union(map(type_of, rounds)), self._rounds_text(rounds)
            inline = f"= {shown}"
            notes.append(f"On the sample data it is, for each item in turn, `{shown}`.")
        if self._fields and term.has(Trait.READS_VALUE):
            notes += self._schema_notes(term)
        constant = NO_VALUE if value is NO_VALUE else Constant(value, self._dialect.number_text, is_settled)
        self._facts.expression(term.node, term.shown_type, constant, is_literal, tuple(notes), inline)

    def _is_plain_arithmetic(self, term: Term) -> bool:
        """Whether it is a sum or product of two plain numbers. All engines agree on that, so no other is asked."""
        if not (term.has(Trait.SUM_OR_PRODUCT) and len(term.arguments) == 2 and self._comparison.is_known):
            return False
        value = self.analysis.constants.value(term)
        is_finite = isinstance(value, float) and math.isfinite(value)
        return is_finite and all(item.node.kind == "NUMBER" or item in self._plain for item in term.arguments)

    def _may_be_replaced(self, term: Term) -> bool:
        """Whether its value may be written in its place."""
        if unread_name(term) or not self._mistaken.isdisjoint(term.arguments):
            self._mistaken.add(term)
            return False
        return self._comparison.is_settled(term) and not self._comparison.differs_in_second(term.node)

    def _schema_notes(self, term: Term) -> list[str]:
        field = self._fields.read_by(term) if self._fields else None
        if field is None or not field.is_found:
            return []
        notes = [shortened(field.shape.description, _MAX_DESCRIPTION)] if field.shape.description else []
        return [*notes, f"It can be {listed_values(field.shape.values)}."] if field.shape.values else notes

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
        if results := comparison.results(term.node, comparison.running, uses_sample=True):
            return "= " + " · ".join(f"{text} ({', '.join(names)})" for text, names in _grouped(results, 20).items())
        if not shows_all or term.refusal:
            return ""
        return "fails" if isinstance(outcome, Failure) else f"= {self._text(outcome)}"

    def _outcome_notes(self, term: Term) -> Iterator[str]:
        """What each dialect gives, if they differ, and why the term fails, if it does."""
        results = self._comparison.results(term.node, self._comparison.listed, uses_sample=True)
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
        sampled, source = self.analysis.sampled, argument.shown_type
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
        types = [argument.shown_type for argument in term.arguments]
        nodes = [argument.node for argument in term.arguments]
        row = None if term.refusal else row_for(operator, types)
        facts.call(term.key, operator.entry, term.node, nodes, row, types, term.shown_type)
        for string in () if TAKES_PATHS.isdisjoint(term.traits) else path_arguments(term):
            candidates = partial(_path_candidates, self._analyse, self._context.schema, term.node, string.node)
            facts.offer(inside(string.node), candidates, is_text=True)
        if self._fields and self._fields.schema.has_source:
            self._use_schema(term, self._fields)

    def _use_schema(self, call: Term, fields: Fields) -> None:
        """Lead from each step of a path to its property, and offer a property's values where it is compared."""
        facts = self._facts
        if call.has(Trait.EQUALITY) or call.has(Trait.SEARCHES):
            for literal, _, values in compared_literals(call, fields):
                if literal.node.kind == "STRING":
                    facts.offer(inside(literal.node), partial(value_candidates, values), is_text=True)
        else:
            for steps in paths_of(call, self._dialect):
                for step, shape in zip(steps, fields.follow(call, steps).shapes[1:], strict=False):
                    if shape.origin:
                        locate = partial(fields.schema.locate, facts.unit.file, shape.origin)
                        facts.jumps.append(Jump(step.span.start, step.span.end, locate))

    def _diagnose(self) -> None:
        reading, is_expression = self.analysis.reading, self._options.is_expression
        # An engine that does not compile runs a rule until it reaches the fault. `eval` does the same.
        fails_at_run_time = is_expression and not self._dialect.compiles and len(self._comparison.possible) == 1
        for term in reading.refusals:
            assert term.refusal
            is_unknown = term.form == "call" and term.operator is None
            fault = _unknown_operator(term, term.refusal, self._dialect) if is_unknown else term.refusal
            self._report([fault], Severity.WARNING if fails_at_run_time else None)
        self._report(reading.oversights.values())
        pitfalls = Pitfalls(self._comparison, self._context, self._fields, is_expression)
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


def _path_candidates(
    analyse: Callable[[], Analysis], schema: Schema | None, read: Node, string: Node
) -> Iterator[Candidate]:
    """Reads the rule again. Facts must not keep terms: those form cycles, which are freed only long after an edit."""
    analysis = analyse()
    terms = analysis.terms[read], analysis.terms[string]
    if schema:
        yield from schema_candidates(*terms, Fields(schema, analysis.dialect))
    yield from path_candidates(*terms, analysis.sampled)


def operator_candidates(*dialects: Dialect) -> list[Candidate]:
    operators = (pair for dialect in dialects for pair in dialect.operators.items())
    return [Candidate(name, each.entry, snippet=each.snippet(name)) for name, each in operators if not is_family(name)]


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
