"""Checks one unit into facts, by handing each node to the rule for its kind."""

from functools import cached_property
from typing import NamedTuple

from abacist.languages.adama.check import (
    calls,
    composites,
    expressions,
    fields,
    handlers,
    list_queries,
    members,
    operator_uses,
    routines,
    services,
    structures,
)
from abacist.languages.adama.check.checker import TARGET, UNKNOWN_VALUE, Checker, Typed
from abacist.languages.adama.check.includes import check_include
from abacist.languages.adama.data import types
from abacist.languages.adama.data.literals import LITERAL_KINDS
from abacist.languages.adama.data.types import STRUCTURES, Type
from abacist.languages.adama.data.values import Constant, Outcome
from abacist.languages.adama.names.annotations import TYPES, TypeReader, described
from abacist.languages.adama.names.declarations import VALUES, declaring_unit, member_symbol, shape_of
from abacist.languages.adama.names.projects import document_of, kind_of
from abacist.languages.adama.syntax.nodes import name_token, word_at
from abacist.languages.adama.syntax.parsing import PARSER
from abacist.semantics import codes
from abacist.semantics.calls import BodyCheck, CallBudget, CallResult
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.semantics.diagnostics import Severity
from abacist.semantics.facts import Facts
from abacist.semantics.files import Unit
from abacist.semantics.given_values import given_value
from abacist.semantics.language import EXPRESSION, BadOption
from abacist.semantics.queries import query
from abacist.semantics.symbols import Definition, Symbol, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.spans import Span, Spanned
from abacist.text.wording import quoted

_EXPRESSIONS = (
    expressions.EXPRESSIONS
    | operator_uses.EXPRESSIONS
    | composites.EXPRESSIONS
    | members.EXPRESSIONS
    | calls.EXPRESSIONS
    | list_queries.EXPRESSIONS
)
_DECLARATIONS = (
    fields.DECLARATIONS
    | structures.DECLARATIONS
    | routines.DECLARATIONS
    | handlers.DECLARATIONS
    | services.DECLARATIONS
    | {"include": check_include}
)

# Hover documents the keyword that these start with.
_STARTING_WITH_KEYWORD = frozenset(
    {"constant", "iterate", "maybe_of", "empty_maybe", "empty_list", "convert", "pair", "vector", "matrix"}
    | {"date", "time", "datetime", "timespan"}
)
# The type of one of these holds the types of its parts, so it can grow without bound.
_NESTING_TYPES = frozenset({"object", "tuple", "array_literal", "pair", "maybe_of", "reduce", "map"})
# These give a new value, so nothing in them can be assigned to.
_NOT_ASSIGNABLE = LITERAL_KINDS | {
    "binary",
    "compound",
    "range",
    "object",
    "tuple",
    "array_literal",
    "maybe_of",
    "enum_value",
}

_EXCLUSIVE = frozenset(
    {"field", "formula", "replication", "service", "link", "client", "channel", "future_channel", "cron"}
)
# For each kind of declaration: its namespace, and the kinds whose names it cannot take. None stands for all kinds.
_CLASHES: dict[str, tuple[str, frozenset[str] | None]] = {
    **dict.fromkeys(("field", "formula", "replication"), (VALUES, _EXCLUSIVE | {"bubble"})),
    **dict.fromkeys(("function", "procedure", "template", "service", "link", "client", "cron"), (VALUES, _EXCLUSIVE)),
    **dict.fromkeys(("channel", "future_channel"), (VALUES, _EXCLUSIVE | {"function", "procedure"})),
    **dict.fromkeys(("record", "message", "enum"), (TYPES, None)),
    **{kind: (kind, None) for kind in ("policy", "filter", "view", "metric", "export", "assoc", "test")},
    "bubble": (VALUES, frozenset({"field", "formula", "replication", "bubble"})),
}


class _Inference(Checker):
    def infer(self, node: Node, expected: Type | None = None) -> Typed:
        kind = node.kind
        if node.start == node.end and kind not in ("NAME", "RESERVED"):
            return UNKNOWN_VALUE
        if expected is TARGET and kind in _NOT_ASSIGNABLE:
            self.infer(node)
            self.report(codes.READ_ONLY, node, "this is a value, not a variable or field that could be changed")
            return UNKNOWN_VALUE
        if kind in _STARTING_WITH_KEYWORD:
            self.record_keyword(node.start)
        typed = _EXPRESSIONS[kind](self, node, expected)
        if kind in _NESTING_TYPES and types.is_too_large(typed.type):
            typed = UNKNOWN_VALUE
        if self.assumed and (given := self.assumed.get((node.start, node.end))):
            typed = Typed(given[0], Constant(types.native(given[0]), given[1]))
        type_, outcome, is_literal, callee, _ = typed
        if callee is None and type_.kind != "library":
            self.facts.expression(node, type_, outcome.value if type(outcome) is Constant else NO_VALUE, is_literal)
        return typed

    def formula(self, symbol: Symbol) -> Typed | None:
        return _formula(symbol.unit, symbol.key)

    def call_outcome(self, call: Spanned, unit: Unit, arguments: tuple[Constant, ...]) -> Outcome:
        outcome = self._call_budget.spend_on(lambda steps: _call_result(unit, arguments, steps))
        return NO_VALUE if isinstance(outcome, Constant) and outcome.type == types.VOID else outcome

    @cached_property
    def _call_budget(self) -> CallBudget:
        return CallBudget(self.unit)


class _BodyInference(_Inference):
    """Checks a body before it is run. It asks for no formula and no call, since those may be waiting for that run."""

    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.constant_calls: list[Spanned] = []

    def formula(self, symbol: Symbol) -> Typed | None:
        return UNKNOWN_VALUE

    def call_outcome(self, call: Spanned, unit: Unit, arguments: tuple[Constant, ...]) -> Outcome:
        self.constant_calls.append(call)
        return NO_VALUE


@query(on_cycle=CallResult())
def _call_result(unit: Unit, arguments: tuple[Constant, ...], steps: int) -> CallResult[Constant]:
    """A caller is checked again only if this changes."""
    from abacist.languages.adama.check.running import Rules, run_call  # Most files call nothing on constants.

    return run_call(Rules(_EXPRESSIONS, _body_check), unit, arguments, steps)


@query(on_cycle=BodyCheck())
def _body_check(unit: Unit) -> BodyCheck:
    if unit.parse.problems or unit.broken:
        return BodyCheck()
    checker = _BodyInference(unit)
    _DECLARATIONS[unit.tree.kind](checker, unit.tree)
    diagnostics = checker.facts.diagnostics
    failing = [*checker.constant_calls, *(item for item in diagnostics if item.code is codes.CONSTANT_FAILURE)]
    compiles = all(item.severity is not Severity.ERROR for item in diagnostics)
    return BodyCheck(compiles, frozenset(Span(part.start, part.end) for part in failing))


def check_value(unit: Unit, type_: Type) -> Facts:
    checker = _Inference(unit)
    typed = checker.infer(unit.tree) if type_ == types.UNKNOWN else checker.expect(unit.tree, type_)
    if isinstance(typed.outcome, Constant):
        checker.facts.result = checker.facts.expression(unit.tree, typed.type, typed.outcome.value)
    elif isinstance(typed.outcome, Failure):
        checker.facts.failure = typed.outcome
    return checker.facts


class _Checked(NamedTuple):
    facts: Facts
    value: Typed


def check(unit: Unit) -> Facts:
    if unit.tree.kind != "formula":
        return _check(unit).facts
    return (_checked(unit) or _check(unit, is_circular=True)).facts


@query(on_cycle=None)
def _checked(unit: Unit) -> _Checked | None:
    return _check(unit)


@query(on_cycle=None)
def _formula(unit: Unit, key: str) -> Typed | None:
    tree = unit.tree
    if tree.kind not in STRUCTURES:
        checked = _checked(unit)
        typed = checked.value if checked else None
    else:
        # A record's formulas may refer to each other through other records, so each is inferred on its own.
        checker, member = _Inference(unit), _computed_members(unit).get(key)
        checker.place = structures.surroundings_in(tree)
        typed = fields.infer_computed(checker, member) if member else UNKNOWN_VALUE
    return Typed(typed.type) if typed and unit.broken else typed


@query()
def _computed_members(unit: Unit) -> dict[str, Node]:
    members = (member for member in reversed(unit.tree.children[1].children) if member.kind in ("formula", "bubble"))
    return {member_symbol(unit, name_token(member).text).key: member for member in members}


def _check(unit: Unit, is_circular: bool = False) -> _Checked:
    checker, tree = _Inference(unit), unit.tree
    if unit.kind == EXPRESSION:
        _check_expression(checker, tree)
    elif rule := _DECLARATIONS.get(tree.kind):
        checker.record_keyword(tree.start)
        _check_name(checker, tree)
        rule(checker, tree)
        checker.scopes.hint_unused()
        if tree.kind in STRUCTURES:
            _check_containment(checker, tree)
    if is_circular:
        fields.report_circular(checker, name_token(tree))
    return _Checked(checker.facts, checker.formula_value)


def _check_name(checker: Checker, tree: Node) -> None:
    token = name_token(tree)
    if tree.kind in ("authorization", "traffic") and any(checker.earlier("all", tree.kind)):
        word = word_at(checker.text, tree.start)
        checker.report(codes.DUPLICATE_NAME, word, f"the document already has {quoted(checker.source(word))}")
    elif tree.kind in _CLASHES:
        namespace, kinds = _CLASHES[tree.kind]
        for unit in checker.earlier(namespace, token.text):
            if kinds is None or kind_of(unit) in kinds:
                checker.report_duplicate(token, described(kind_of(unit)), Symbol(unit, token.text))
                return


def _check_containment(checker: Checker, tree: Node) -> None:
    """The compiler looks twice for a structure that contains itself: in what is stored, and in what is shown."""
    in_stored = _member_in_cycle(checker, is_shown=False)
    if in_stored and _is_reached_from_first(checker):
        member, code = in_stored, codes.CIRCULAR_DEFINITION
    elif in_shown := _member_in_cycle(checker, is_shown=True):
        member, code = in_shown, codes.CIRCULAR_DEFINITION
    elif in_stored and not _contains_itself(checker.unit, True):
        member, code = in_stored, codes.IMPLEMENTATION_DEFECT
    else:
        return
    if code is codes.IMPLEMENTATION_DEFECT:
        advice = "the compiler refuses this whenever the record that comes first by name leads here"
    else:
        advice = "hold the `id` of the other record instead" if tree.kind == "record" else "use a maybe or an array"
    message = f"through {quoted(member.name)}, {quoted(tree.children[0].text)} contains itself"
    checker.report(code, member, message, help=advice)


def _member_in_cycle(checker: Checker, is_shown: bool) -> Definition[Type] | None:
    if not _contains_itself(checker.unit, is_shown):
        return None
    for key, held in _held(checker.unit, is_shown).items():
        definition = checker.facts.definitions.get(key)
        if definition and _contains_itself(held, is_shown):
            return definition
    return None


def _is_reached_from_first(checker: Checker) -> bool:
    """The compiler looks for cycles among stored records only from the record that comes first by name."""
    document = checker.document
    records = (declaring_unit(document, types.named("record", name)) for name in document.names(TYPES))
    pending = [next(filter(None, records), checker.unit)]
    seen = set(pending)
    while pending:
        found = set(_held(pending.pop(), False).values()) - seen
        seen |= found
        pending += found
    return checker.unit in seen


@query()
def _held(unit: Unit, is_shown: bool) -> dict[str, Unit]:
    """The record or message that each member holds, in what is shown or else in what is stored."""
    document, found = document_of(unit.file), {}
    own = {field.symbol.key: field.type for field in shape_of(unit).fields.values() if field.symbol}
    for key, declared in (dict.fromkeys(_computed_members(unit) if is_shown else ()) | own).items():
        type_ = declared or (_formula(unit, key) or UNKNOWN_VALUE).type
        # The compiler does not look up the names within a declared result here.
        if not (is_shown or declared) and type_.arguments and _comes_from_call(_computed_members(unit)[key]):
            continue
        wrappers: tuple[str, ...]
        if is_shown:
            wrappers = () if declared else ("maybe", "list", "array", "result", "map")
        else:
            wrappers = ("maybe", "table") if declared else ("maybe", "list")
        while type_.kind in wrappers:
            type_ = type_.arguments[-1]
        if type_.kind in (STRUCTURES if is_shown else ("record",)) and (held := declaring_unit(document, type_)):
            found[key] = held
    return found


def _comes_from_call(formula: Node) -> bool:
    source = formula.children[-1]
    while source.kind in list_queries.EXPRESSIONS or source.kind in ("parentheses", "subscript"):
        source = source.children[0]
    return source.kind == "call"


@query(on_cycle=True)
def _contains_itself(unit: Unit, is_shown: bool) -> bool:
    """This only visits what the unit holds. If that leads back here, the query is in a cycle and gives True."""
    for held in _held(unit, is_shown).values():
        _contains_itself(held, is_shown)
    return False


def _check_expression(checker: Checker, tree: Node) -> None:
    """The unit of `abacist eval`."""
    options = checker.unit.file.options
    for name, text in options.variables.items():
        parse, facts = PARSER.parse(text, "type"), Facts(checker.unit)
        type_ = types.UNKNOWN if parse.problems else TypeReader(checker.document, facts).native(parse.tree)
        if faults := parse.problems or facts.diagnostics:
            raise BadOption.unreadable_type(name, text, faults[0].message)
        local = checker.scopes.define(Span(0, 0), name, SymbolKind.PARAMETER, type_)
        local.keyword, local.read_only = "parameter", not type_.is_writable
        if name in options.values:
            value = given_value(checker.unit, name, options.values[name], type_).value
            # A check does not follow a change to the variable, as in `x++ + x`.
            local.value = NO_VALUE if _changes_something(tree) else value
    checker.place = checker.place._replace(described="a lone expression")
    typed = checker.infer(tree)
    if typed.type.kind in ("function", "library"):
        checker.report(
            codes.INVALID_EXPRESSION, tree, f"{quoted(typed.type)} is {described(typed.type.kind)}, not a value"
        )
    elif checker.facts.expressions:
        checker.facts.result = checker.facts.expressions[-1]
    if isinstance(typed.outcome, Failure):
        checker.facts.failure = typed.outcome


def _changes_something(tree: Node) -> bool:
    return any(node.kind in ("compound", "++", "--") for node in tree.walk())
