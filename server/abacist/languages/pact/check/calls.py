"""Applies natives, definitions and lambdas, to all of their arguments or to some."""

from collections.abc import Sequence

from abacist.languages.pact.check import columns, placement
from abacist.languages.pact.check.checker import UNKNOWN_VALUE, Argument, Checker, Function, Typed, least_trust, spelled
from abacist.languages.pact.check.closures import operand_of, run_function
from abacist.languages.pact.check.expressions import infer_binding, infer_lambda
from abacist.languages.pact.codes import NEVER_RUNS
from abacist.languages.pact.data import types, values
from abacist.languages.pact.data.types import DECIMAL, INTEGER, UNKNOWN, Type
from abacist.languages.pact.library.builtins import count_fault, natives, passed_to, select
from abacist.languages.pact.library.evaluation import evaluate
from abacist.languages.pact.library.overloads import Native, Refusal, Selection
from abacist.languages.pact.library.pitfalls import find_pitfall
from abacist.languages.pact.names.declarations import derived
from abacist.languages.pact.names.modules import Trust
from abacist.languages.pact.runtime.computations import template_failure
from abacist.languages.pact.syntax.lexer import parts_of
from abacist.semantics import codes
from abacist.semantics.constants import NO_VALUE, Failure, OverBudget, first_failure
from abacist.semantics.diagnostics import Related
from abacist.semantics.symbols import SymbolKind
from abacist.semantics.table import Kind
from abacist.syntax.tree import Node
from abacist.text.spans import Fix, replacement
from abacist.text.wording import counted, listed, nearest, quoted

_LOOPS = ("map", "filter", "fold", "zip", "select", "fold-db")
_BINDING = ("bind", "with-read", "with-default-read", "resume")
_READING = ("read", "with-read", "with-default-read", "select", "fold-db")
_RESHAPING = ("read", "select", "take", "drop", "remove", "+")
_KEEP_KEYS = ("+", "remove", "take", "drop", "identity", "reverse")  # Their results are made of their arguments.


def call(checker: Checker, node: Node, callee: Typed, is_mapped: bool = False) -> Typed:
    """A call whose head is checked. One that `is_mapped` is always partial, since a native adds to its arguments."""
    head, *nodes = node.children
    function = callee.function
    if function is None:
        return _call_unknown(checker, node, callee)
    if function.supplied and checker.dialect == "pact5":
        message = f"{quoted(checker.source(head), 40)} is a partial application, which only a native can call"
        advice = "write a lambda instead, or pass it to a native such as `map` without parentheses"
        trust = max(function.trust, Trust.IF_ANY if is_mapped else Trust.PROVEN)
        checker.report(codes.NOT_CALLABLE, head, message, trust, help=advice)
    if function.native:
        arguments = _native_arguments(checker, function, function.native, nodes, is_mapped)
    else:
        # Only a lambda of Pact 5 can be passed a function.
        check = checker.value if function.symbol or checker.dialect == "pact4" else checker.infer
        arguments = [Argument(argument, check(argument)) for argument in nodes]
    if is_mapped:
        record_call(checker, node, function, arguments)
        return _partial(function, node, arguments)
    return apply(checker, function, node, arguments, is_written=True)


def _call_unknown(checker: Checker, node: Node, callee: Typed) -> Typed:
    """A call of a value, or of something that is out of sight."""
    head, *nodes = node.children
    is_typed = callee.type.kind not in ("unknown", "function")
    if is_typed or callee.is_uncallable:
        fixes = [] if nodes else [replacement(node, checker.source(head), "Remove the parentheses")]
        message = f"{quoted(checker.source(head), 40)} is not a function"
        message += f": it has type {spelled(callee.type)}" if is_typed else ""
        advice = "a definition's parameters, fields and constants hold only values" if nodes and not is_typed else ""
        native = checker.native(nodes[0].text) if len(nodes) == 2 and nodes[0].kind == "NAME" else None
        if native and native.entry.kind is Kind.OPERATOR:
            prefixed = f"({nodes[0].text} {checker.source(head)} {checker.source(nodes[1])})"
            advice, fixes = f"an operator comes first: write {quoted(prefixed)}", [replacement(node, prefixed)]
        trust = Trust.PROVEN if callee.is_uncallable else callee.trust
        checker.report(codes.NOT_CALLABLE, head, message, trust, help=advice, fixes=fixes)
    for argument in nodes:
        typed = checker.infer(argument)
        if typed.function and not is_typed and _is_foreign_definition(checker, head):
            as_value(checker, argument, typed)
    return UNKNOWN_VALUE


def _is_foreign_definition(checker: Checker, head: Node) -> bool:
    """Whether a name that is out of sight can only be a definition's, and not a native's that is misspelt."""
    if head.kind != "NAME":
        return head.kind in ("QUALIFIED", "DYNAMIC")
    name, known = head.text, [*natives("pact5"), *natives("pact4")]
    is_imported = checker.names.is_open or checker.names.find(name) is not None
    return is_imported and not (checker.scopes.get(name) or name in known or nearest(name, known))


def apply(checker: Checker, function: Function, node: Node, arguments: Sequence[Argument], is_written: bool) -> Typed:
    """`node` is the call if it `is_written`, and otherwise the function that a native calls."""
    given = (*function.supplied, *arguments) if function.supplied else arguments
    counts = counts_of(function)
    selection = None
    if not counts or len(given) in counts:
        if function.native:
            typed, selection = _apply_native(checker, function.native, node, given, function.trust)
        else:
            typed = _apply_definition(checker, function, node, given)
        if function.symbol or (function.native and not function.native.passes_functions):
            typed = typed._replace(is_uncallable=True)
    elif len(given) < counts[-1] and is_written and not _takes_all_at_once(function):
        typed = _partial(function, node, arguments)
    else:
        report_count(checker, function, node, len(given), is_written)
        typed = UNKNOWN_VALUE
    if is_written:
        record_call(checker, node, function, arguments, selection, typed)
    return typed


def _takes_all_at_once(function: Function) -> bool:
    return function.signature is not None and function.signature.kind in ("defcap", "defpact")


def counts_of(function: Function) -> tuple[int, ...]:
    """How many arguments it may take. Empty for any number."""
    if function.native:
        return function.native.counts
    parameters = function.signature.parameters if function.signature else None
    return () if parameters is None else (len(parameters),)


def as_value(checker: Checker, node: Node, typed: Typed) -> Typed:
    """Report a function that stands where a value must."""
    function = typed.function
    if function is None:
        return typed
    origin = function.origin
    checker.uncalled.add(node)
    if function.native and function.name == "constantly" and function.supplied and checker.dialect == "pact4":
        return function.supplied[0].typed  # Pact 4 runs it with any number of arguments.
    if origin.kind == "call":
        report_count(checker, function, origin, len(function.supplied), is_written=True)
    elif origin.kind == "binding":
        advice = "a binding follows the object of `bind`, or the key of `with-read`"
        checker.report(
            codes.MISPLACED_CONSTRUCT, origin.children[0], "nothing gives this binding an object", help=advice
        )
    else:
        if 0 in counts_of(function) and function.symbol:
            node = origin  # Where a `let` names it, that is where its parentheses are missing.
        is_name = node.kind in ("NAME", "QUALIFIED", "DYNAMIC")
        fixes = [replacement(node, f"({node.text})")] if is_name and 0 in counts_of(function) else []
        message = f"{quoted(node.text) if is_name else 'this'} is a function, but a value is needed here"
        checker.report(codes.TYPE_MISMATCH, node, message, function.trust, help="call it", fixes=fixes)
    return UNKNOWN_VALUE


def as_statement(checker: Checker, node: Node, typed: Typed) -> Typed:
    """Pact 5 refuses a function as a statement only if it has some of its arguments."""
    function = typed.function
    if function is None:
        placement.check_discarded(checker, node, typed)
        return typed
    if checker.dialect == "pact4" or function.supplied or function.origin.kind == "binding":
        return as_value(checker, node, typed)
    checker.uncalled.add(node)
    if function.origin.kind == "call":
        is_skipped = function.name not in ("and", "or", "enforce", "constantly", "lambda")
        report_count(checker, function, function.origin, 0, True, "Pact 5 silently skips this call" * is_skipped)
    else:
        fixes = [replacement(node, f"({node.text})")] if node.text and 0 in counts_of(function) else []
        message = f"{quoted(node.text) if node.text else 'this function'} is not called, so it does nothing"
        checker.report(NEVER_RUNS, node, message, function.trust, help="call it", fixes=fixes)
    return UNKNOWN_VALUE


def report_count(checker: Checker, function: Function, at: Node, count: int, is_written: bool, note: str = "") -> None:
    advice, related = [], []
    if function.native:
        message = count_fault(function.native, count)
        if function.name == "constantly" and count > counts_of(function)[-1] and checker.dialect == "pact5":
            advice.append("only Pact 4's ignores several arguments; write a lambda, such as `(lambda (key row) true)`")
    else:
        parameters = (function.signature.parameters if function.signature else None) or ()
        subject = quoted(function.name) if function.symbol else f"this {function.name}"
        verb = "is" if count == 1 else "are"
        message = f"{subject} takes {counted(len(parameters), 'argument')}, but {count} {verb} given"
        if missing := [quoted(parameter) for parameter in parameters[count:]]:
            advice.append(f"add {listed(missing, 'and')}")
        related = [Related(function.symbol, "it is declared here")] if function.symbol else []
    if not is_written:
        advice.append(f"that counts {counted(count - len(function.supplied), 'argument')} that it is called with here")
    checker.report(codes.ARGUMENT_COUNT, at, message, function.trust, help=[*advice, note], related=related)


def record_call(
    checker: Checker,
    node: Node,
    function: Function,
    arguments: Sequence[Argument],
    selection: Selection | None = None,
    result: Typed | None = None,
) -> None:
    head = node.children[0]
    target = selection.entry if selection else function.native.entry if function.native else function.symbol
    if target and function.origin is head:
        found = [argument.typed.type for argument in arguments]
        row, type_ = selection.row if selection else None, result.type if result else None
        checker.facts.call(parts_of(head)[-1], target, node, node.children[1:], row, found, type_)


def report_refusal(
    checker: Checker, refusal: Refusal, node: Node, arguments: Sequence[Argument], trust: Trust, dialect: str
) -> None:
    code = codes.OPERAND_TYPE if refusal.entry.kind is Kind.OPERATOR else codes.ARGUMENT_TYPE
    code = codes.ARGUMENT_COUNT if refusal.reason == "arity" else code
    at, label, advice = node, "", ""
    fixes: list[Fix] = []
    found = [argument.typed.type for argument in arguments]
    if refusal.culprit is not None:
        at = arguments[refusal.culprit].node
        label = f"this has type {spelled(found[refusal.culprit])}" if at is not node else ""
        advice, fixes = columns.conversion(checker, at, found[refusal.culprit], refusal.wanted)
    if not fixes and len(found) == 2:
        # Make one operand like the other: the text into a number, or the integer into a decimal.
        for (operand, typed), other in zip(arguments, reversed(found), strict=True):
            is_odd = not fixes and other in (INTEGER, DECIMAL) and typed.type not in (other, DECIMAL)
            if is_odd and isinstance(select(refusal.entry.name, (other, other), dialect), Selection):
                advice, fixes = columns.conversion(checker, operand, typed.type, other)
    checker.report(code, at, refusal.message, trust, label=label, help=(*refusal.help, advice), fixes=fixes)


def _partial(function: Function, node: Node, arguments: Sequence[Argument]) -> Typed:
    partial = function._replace(origin=node, supplied=(*function.supplied, *arguments))
    return Typed(types.function_of(function.result.type), function=partial)


def _native_arguments(
    checker: Checker, function: Function, native: Native, nodes: Sequence[Node], is_mapped: bool
) -> list[Argument]:
    """Values come first, since they give the types of the parameters of the lambdas among them."""
    first = len(function.supplied)
    count = first + len(nodes) + is_mapped
    count = next((allowed for allowed in native.counts if allowed >= count), count)
    functions = native.functions(count)
    if not functions:
        is_over = native.counts and count > native.counts[-1]
        check = checker.infer if is_over or native.passes_functions else checker.value
        found = (_as_taken(checker, native, place, node, check(node)) for place, node in enumerate(nodes, first))
        return list(map(Argument, nodes, found))
    given = [*(argument.typed for argument in function.supplied), *[UNKNOWN_VALUE] * (count - first)]
    for place, node in enumerate(nodes, first):
        if place not in functions:
            # A binding that comes too early shows that an argument is missing, which is reported for the call.
            typed = checker.infer(node) if node.kind == "binding" else checker.value(node)
            given[place] = _as_taken(checker, native, place, node, typed)
    for place, node in enumerate(nodes, first):
        if place in functions:
            given[place] = _function_argument(checker, native, place, node, given)
            if checker.dialect == "pact4" and len(given) == len(nodes) and not is_mapped:
                placement.check_function_form(checker, native.name, Argument(node, given[place]))
    return [Argument(node, given[place]) for place, node in enumerate(nodes, first)]


def _as_taken(checker: Checker, native: Native, place: int, node: Node, typed: Typed) -> Typed:
    if native.name in _READING and typed.type.kind == "table" and checker.names.is_upgrade:
        return typed._replace(trust=max(typed.trust, Trust.UPGRADED))
    # Pact 4's annotations do not tell a table from an object, so a parameter is whichever the native needs.
    if checker.dialect != "pact4" or typed.type.kind not in types.WITH_SCHEMA:
        return typed
    local = checker.scopes.get(node.text) if node.kind == "NAME" else None
    if local is None or local.kind is not SymbolKind.PARAMETER:
        return typed
    return typed._replace(type=typed.type._replace(kind="table" if native.takes_table(place) else "object"))


def _function_argument(checker: Checker, native: Native, place: int, node: Node, given: Sequence[Typed]) -> Typed:
    if node.kind == "lambda":
        return checker.record(node, infer_lambda(checker, node, _passed(native, place, given)))
    if node.kind == "binding":
        holder = next(iter(_passed(native, place, given)), UNKNOWN_VALUE)
        if native.name == "bind":
            holder = given[0]
        elif native.name == "with-read":
            holder = given[0]._replace(sources=())
        elif native.name == "with-default-read":
            # The default may have other fields than the table, and other types.
            holder = holder._replace(type=holder.type._replace(name=given[0].type.name, module=given[0].type.module))
            holder = _defaulted(holder, given[0], given[2])
        return infer_binding(checker, node, holder, is_required=True)
    # Pact 4 always adds to the call as it is written. Pact 5 does so only for `map`, and otherwise evaluates it first.
    is_mapped = native.name not in _BINDING if checker.dialect == "pact4" else native.name == "map"
    return checker.infer_mapped(node) if is_mapped else checker.infer(node)


def _defaulted(holder: Typed, table: Typed, default: Typed) -> Typed:
    """What `with-default-read` binds: a field is there if the row or the default has it."""
    row, other = dict(table.type.fields), dict(default.type.fields)
    is_exact = table.type.is_exact and default.type.is_exact
    fields = {name: types.join((row.get(name, UNKNOWN), other.get(name, UNKNOWN))) for name in (*row, *other)}
    type_ = types.object_of(fields, table.type.name, table.type.module, is_exact)
    return holder._replace(type=type_, trust=holder.trust if is_exact else Trust.GUESSED)


def _reach(native: Native, given: Sequence[Typed]) -> Trust:
    """How sure it is that a native calls its function at all."""
    if native.name not in _LOOPS:
        return Trust.PROVEN
    lists = given[1:] if native.name == "zip" else given[-1:]
    return Trust.PROVEN if all(map(columns.has_items, lists)) else Trust.IF_ANY


def _passed(native: Native, place: int, given: Sequence[Typed]) -> list[Typed]:
    trust = max(least_trust(given), _reach(native, given))
    found = passed_to(native.name, place, [typed.type for typed in given])
    if native.name == "where" and isinstance(given[0].outcome, str):
        found = (types.field_of(given[2].type, given[0].outcome) or UNKNOWN,)
    return [Typed(type_, trust=trust) for type_ in found]


def _apply_native(
    checker: Checker, native: Native, node: Node, arguments: Sequence[Argument], reach: Trust
) -> tuple[Typed, Selection | None]:
    """`reach` says how sure it is that the call is made."""
    name = native.name
    given = [argument.typed for argument in arguments]
    functions = native.functions(len(given))
    for place in functions:
        given[place] = _called_by(checker, native, place, arguments[place], given)
    outcomes = [typed.outcome for typed in given]
    trust = max(least_trust(given), reach)
    if name in ("and", "or", "enforce") and outcomes[0] is (name != "and"):
        given[1] = UNKNOWN_VALUE  # It never runs.
    selection = select(name, tuple([typed.type for typed in given]), checker.dialect, outcomes)
    if isinstance(selection, Refusal):
        if trust is not reach and isinstance(sure := _select_by_proof(checker, name, given), Refusal):
            selection, trust = sure, reach
        if isinstance(select(name, tuple(map(_if_empty, given)), checker.dialect), Selection):
            trust = max(trust, Trust.IF_ANY)
        if not (failure := first_failure(outcomes)):
            report_refusal(checker, selection, node, arguments, trust, checker.dialect)
        return Typed(UNKNOWN, failure or NO_VALUE), None
    result = selection.result
    placement.check_native(checker, name, node, arguments)
    if name in columns.WITH_KEYS:
        reported = len(checker.facts.diagnostics)
        found = columns.check_keys(checker, name, arguments)
        if len(checker.facts.diagnostics) > reported and name not in _READING:
            return Typed(result), selection
        if found and result == UNKNOWN:
            result, trust = found.type, max(trust, found.trust)
    if selection.parameters != selection.operands:
        for (operand, typed), wanted in zip(arguments, selection.parameters, strict=False):
            if (typed.type, wanted) == (INTEGER, DECIMAL) and checker.known.get(operand) is typed:
                checker.facts.promote(operand, INTEGER, DECIMAL)
    if not checker.is_dead and (pitfall := find_pitfall(selection, outcomes)):
        checker.report(pitfall.code, node, pitfall.message, trust, help=pitfall.help)
    operands = [operand_of(checker, argument.typed) for argument in arguments] if functions else outcomes
    outcome = evaluate(name, operands, checker.dialect, checker.budget)
    if name == "format" and outcome is NO_VALUE and isinstance(outcomes[0], str) and arguments[1].node.kind == "list":
        outcome = template_failure(outcomes[0], len(arguments[1].node.children)) or outcome
    if isinstance(outcome, Failure):
        if not any(outcome is other for other in outcomes):
            checker.must_fail(node, outcome)
    elif result.kind in ("unknown", "list", "object") and not result.name and values.is_value(outcome):
        result = values.type_of(outcome) if result in (UNKNOWN, types.LIST, types.OBJECT) else result
    sources = columns.sources_of(given) if name in _KEEP_KEYS and result.kind == "object" else ()
    if trust is not Trust.PROVEN:
        sure = _select_by_proof(checker, name, given)
        trust = Trust.PROVEN if isinstance(sure, Selection) and sure.result == result else trust
    if name in _RESHAPING:
        for typed in given:
            result = derived(result, typed.type)
    return Typed(result, outcome, trust=trust, sources=sources), selection


def _if_empty(typed: Typed) -> Type:
    """What is left of a type if a list that may be empty is."""
    return types.LIST if typed.type.kind == "list" and not columns.has_items(typed) else typed.type


def _select_by_proof(checker: Checker, name: str, given: Sequence[Typed]) -> Selection | Refusal:
    """What follows from the proven types alone."""
    proven = tuple(typed.type if typed.trust is Trust.PROVEN else UNKNOWN for typed in given)
    return select(name, proven, checker.dialect, [typed.outcome for typed in given])


def _called_by(checker: Checker, native: Native, place: int, argument: Argument, given: Sequence[Typed]) -> Typed:
    """A function argument, with the result that it has when the native calls it."""
    node, typed = argument
    function = typed.function
    if function is None:
        return typed
    try:
        checker.budget.spend(4)  # Functions that are composed of each other may be called exponentially often.
    except OverBudget:
        return UNKNOWN_VALUE
    passed = [Argument(node, item) for item in _passed(native, place, given)]
    if native.name == "fold":  # The first round gets the initial value, whatever later rounds get.
        passed[0] = Argument(node, passed[0].typed._replace(type=given[1].type))
    doubted = function._replace(trust=max(function.trust, _reach(native, given), least_trust(given)))
    result = as_value(checker, node, apply(checker, doubted, node, passed, is_written=False))
    return Typed(types.function_of(result.type), trust=result.trust)


def _apply_definition(checker: Checker, function: Function, node: Node, arguments: Sequence[Argument]) -> Typed:
    parameters = (function.signature.parameters if function.signature else None) or ()
    for (argument, typed), parameter in zip(arguments, parameters, strict=False):
        if parameter.type != UNKNOWN:
            place = f"the parameter {quoted(parameter.name)} of {quoted(function.name)}"
            wanted = Typed(parameter.type, trust=function.trust)
            columns.expect(checker, argument, as_value(checker, argument, typed), wanted, codes.ARGUMENT_TYPE, place)
    outcomes = [argument.typed.outcome for argument in arguments]
    result = function.result
    if failure := first_failure(outcomes):
        return result._replace(outcome=failure)
    if function.written is None or not all(map(values.is_value, outcomes)):
        return result
    outcome = run_function(checker, function._replace(supplied=()), outcomes)
    if isinstance(outcome, Failure):
        checker.must_fail(node, outcome)
    if values.is_value(outcome) and (result.type == UNKNOWN or not types.fits(values.type_of(outcome), result.type)):
        return Typed(values.type_of(outcome), outcome)
    return result._replace(outcome=outcome)
