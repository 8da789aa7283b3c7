"""The steps that each native takes, and the term that it gives."""

from collections.abc import Callable

from abacist.languages.pact.data.types import INTEGER
from abacist.languages.pact.library.natives import Native
from abacist.languages.pact.lint import terms
from abacist.languages.pact.lint.steps import CAUGHT, Choice, Kind
from abacist.languages.pact.lint.terms import CHAIN, HIDDEN, MESSAGE, STORED, TRUE, UNKNOWN, Form, Term, made
from abacist.languages.pact.lint.tracer import Stretch, Tracer, Use
from abacist.languages.pact.names.declarations import signature_of
from abacist.languages.pact.names.lookup import kind_of
from abacist.languages.pact.names.modules import Module, header_of
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.semantics.symbols import Symbol
from abacist.syntax.tree import Node

MANAGED = "a managed capability"  # The name of the step that stands for its need of a signature.

_Arguments = tuple[Term, ...]
_ORIGINS = {
    **dict.fromkeys(("read-msg", "read-keyset", "read-string", "read-integer", "read-decimal"), MESSAGE),
    **dict.fromkeys(("chain-data", "tx-hash", "pact-id", "verify-spv"), CHAIN),
    **dict.fromkeys(("keys", "select", "fold-db", "describe-keyset", "describe-namespace"), STORED),
}
_CAPABILITY_STEPS = {"require-capability": Kind.REQUIRE, "install-capability": Kind.INSTALL, "emit-event": Kind.EMIT}
_STORED_ROW = Term(Form.UNKNOWN, origins=STORED)


def native_call(tracer: Tracer, native: Native, node: Node) -> Term:
    name, count = native.entry.name, len(node.children) - 1
    form = _FORMS.get(name)
    if form and count >= form[0] and (result := form[1](tracer, name, node)):
        return result
    if name in _TAKE_FUNCTIONS:
        positions = native.functions(max(count, native.counts[0]))
        nodes = enumerate(node.children[1:])
        arguments = tuple([tracer.function(item) if place in positions else tracer.term(item) for place, item in nodes])
    else:
        arguments = tracer.terms(node.children[1:])
    tracer.uses.append(Use(name, node, arguments))
    return apply_native(tracer, native, arguments, node)


def apply_native(tracer: Tracer, native: Native, arguments: _Arguments, node: Node) -> Term:
    name, counts = native.entry.name, native.counts
    if counts and len(arguments) not in counts:
        return made(Form.NATIVE_FUNCTION, name, arguments) if len(arguments) < counts[-1] else UNKNOWN
    rule = _RULES.get(name)
    if rule and (result := rule(tracer, native, arguments, node)):
        return result
    result = made(Form.NATIVE, name, arguments, _ORIGINS.get(name, 0))
    if native.entry.fails and not native.repl_only:
        _note_failure(tracer, name, node, result)
    return result


def _note_failure(tracer: Tracer, name: str, node: Node, result: Term) -> None:
    if not tracer.is_detailed or not result.origins:
        return
    if name == "/" and any(call.extent is node and call.result == INTEGER for call in tracer.facts.calls):
        tracer.note(Kind.ROUND, name, node, result)
    has_fixed_divisor = name in ("/", "mod") and result.parts and result.parts[-1].form is Form.LITERAL
    has_fixed_template = name == "format" and result.parts and result.parts[0].form is Form.LITERAL
    if not (has_fixed_divisor or has_fixed_template):
        tracer.note(Kind.FAIL, name, node, result)


# The forms, which decide how their arguments run. One that gives None is an ordinary call.


def _if(tracer: Tracer, name: str, node: Node) -> Term:
    site, (_, test, then, otherwise, *_) = tracer.site(node), node.children
    condition = _condition(tracer, test)
    return made(Form.NATIVE, "if", (condition, tracer.chosen(site, 0, then), tracer.chosen(site, 1, otherwise)))


def _cond(tracer: Tracer, name: str, node: Node) -> Term:
    site, outer = tracer.site(node), tracer.choices
    clauses = [clause.children for clause in node.children[1:-1] if clause.kind == "call" and len(clause.children) == 2]
    branches = []
    for arm, (test, value) in enumerate(clauses):
        branches.append((_condition(tracer, test), tracer.chosen(site, arm, value)))
        tracer.choices = (*outer, Choice(tracer.site(test), 0))  # The later tests may not run.
    result = tracer.chosen(site, len(clauses), node.children[-1])
    tracer.choices = outer
    for condition, branch in reversed(branches):
        result = made(Form.NATIVE, "if", (condition, branch, result))
    return result


def _condition(tracer: Tracer, node: Node) -> Term:
    condition = tracer.term(node)
    if condition.has_input:
        tracer.note(Kind.BRANCH, "if", node, condition)
    return condition


def _short_circuit(tracer: Tracer, name: str, node: Node) -> Term:
    first = tracer.term(node.children[1])
    return made(Form.NATIVE, name, (first, tracer.chosen(tracer.site(node), 0, node.children[2])))


def _read_only(tracer: Tracer, name: str, node: Node) -> Stretch:
    followed, tracer.follows_calls = tracer.follows_calls, True
    stretch = tracer.stretch(node, name)
    tracer.follows_calls = followed
    if stretch.steps:
        tracer.read_only.append(stretch)
    return stretch


def _caught(tracer: Tracer, name: str, node: Node) -> Term:
    outer, tracer.choices = tracer.choices, (*tracer.choices, Choice(tracer.site(node), CAUGHT))
    result = _read_only(tracer, name, node).result
    tracer.choices = outer
    return result


def _enforce(tracer: Tracer, name: str, node: Node) -> Term:
    condition, written = _read_only(tracer, name, node.children[1]).result, node.children[2]
    if written.kind in STRINGS and not tracer.is_detailed:
        message = UNKNOWN
    else:
        message = tracer.chosen(tracer.site(written), 0, written)
    tracer.note(Kind.TEST, name, node, condition, (message,) if tracer.is_detailed else ())
    return TRUE


def _enforce_one(tracer: Tracer, name: str, node: Node) -> Term:
    message, tests = tracer.term(node.children[1]), node.children[2]
    results = tuple([_caught(tracer, name, test) for test in (tests.children if tests.kind == "list" else [tests])])
    # A test that gives true, or else fails, has a step of its own.
    if tracer.is_detailed or set(results) != {TRUE}:
        tracer.note(Kind.TEST, name, node, made(Form.NATIVE, "or", results), (message,) if tracer.is_detailed else ())
    return TRUE


def _try(tracer: Tracer, name: str, node: Node) -> Term:
    result = _caught(tracer, name, node.children[2])
    return made(Form.NATIVE, name, (tracer.chosen(tracer.site(node), 0, node.children[1]), result))


def _pure(tracer: Tracer, name: str, node: Node) -> Term:
    return _read_only(tracer, name, node.children[1]).result


def _sequence(tracer: Tracer, name: str, node: Node) -> Term:
    return tracer.body(node.children[1:])


def _not_run(tracer: Tracer, name: str, node: Node) -> Term:
    return UNKNOWN


def _user_guard(tracer: Tracer, name: str, node: Node) -> Term:
    """Its arguments are computed now, and its function runs when the guard is enforced."""
    call = node.children[1]
    if call.kind != "call":
        return UNKNOWN
    function, arguments = tracer.term(call.children[0]), tracer.terms(call.children[1:])
    first, followed, tracer.follows_calls = len(tracer.steps), tracer.follows_calls, True
    tracer.apply(function, arguments, call)
    later = tracer.steps[first:]
    del tracer.steps[first:]
    tracer.follows_calls = followed
    tracer.read_only.append(Stretch(call, later, form=name))
    tracer.guarding.update(symbol for step in later if step.kind is Kind.REQUIRE and (symbol := step.subject.symbol))
    return made(Form.NATIVE, name, (made(Form.RESULT, function.name, arguments),))


def _capability(tracer: Tracer, node: Node) -> Term:
    if node.kind != "call" or node.children[0].text in tracer.natives:
        return tracer.term(node)
    head, arguments = tracer.term(node.children[0]), tracer.terms(node.children[1:])
    if head.form in (Form.FOREIGN, Form.DYNAMIC):
        return made(Form.CAPABILITY, terms.written(head), arguments)
    return tracer.apply(head, arguments, node)


def _acquire(tracer: Tracer, kind: Kind, name: str, node: Node) -> tuple[Term, ...]:
    """Run the body of a capability. Gives it, and those that it composes."""
    capability, outer = _capability(tracer, node.children[1]), tracer.held
    tracer.note(kind, name, node.children[1], capability)
    tracer.held, first = (*outer, capability), len(tracer.steps)
    symbol = capability.symbol if capability.form is Form.CAPABILITY else None
    if symbol:
        tracer.follow(symbol, capability.parts, node.children[1])
        _use_allowance(tracer, symbol, capability, node.children[1])
    else:
        tracer.outside(Term(Form.FOREIGN, capability.name), capability.parts, node.children[1])
    tracer.held = outer
    return (capability, *(step.subject for step in tracer.steps[first:] if step.kind is Kind.COMPOSE))


def _use_allowance(tracer: Tracer, symbol: Symbol, capability: Term, node: Node) -> None:
    signature = signature_of(symbol.unit)
    if "@managed" not in signature.management:
        return
    tracer.note(Kind.GUARD, MANAGED, node, capability)
    if len(signature.management) == 3 and (header := header_of(symbol.unit)):
        _, managed, manager = signature.management
        asked = [
            part
            for item, part in zip(signature.parameters or (), capability.parts, strict=False)
            if item.name == managed
        ]
        for unit in Module(header).members(manager)[:1]:
            if asked and kind_of(unit) == "defun":
                tracer.follow(Symbol(unit, manager), (Term(Form.CONSTANT, "the-allowance"), asked[0]), node)


def _with_capability(tracer: Tracer, name: str, node: Node) -> Term:
    outer = tracer.held
    tracer.held = outer + _acquire(tracer, Kind.ACQUIRE, name, node)
    result = tracer.body(node.children[2:])
    tracer.held = outer
    return result


def _compose(tracer: Tracer, name: str, node: Node) -> Term:
    _acquire(tracer, Kind.COMPOSE, name, node)
    return TRUE


def _name_capability(tracer: Tracer, name: str, node: Node) -> Term:
    tracer.note(_CAPABILITY_STEPS[name], name, node, _capability(tracer, node.children[1]))
    return TRUE


def _capability_guard(tracer: Tracer, name: str, node: Node) -> Term:
    capability = _capability(tracer, node.children[1])
    if capability.symbol:
        tracer.guarding.add(capability.symbol)
    return made(Form.NATIVE, name, (capability,))


def _binding(tracer: Tracer, name: str, node: Node) -> Term | None:
    """`bind`, `resume`, `with-read` and `with-default-read`."""
    _, *nodes, binding = node.children
    if binding.kind != "binding" or len(nodes) + 1 not in tracer.natives[name].counts:
        return None
    arguments = tracer.terms(nodes)
    tracer.uses.append(Use(name, node, arguments))
    if not arguments:
        keys = (pair.children[0] for pair in binding.children[0].children if pair.kind == "pair")
        tracer.note(Kind.RESUME, name, node, UNKNOWN, tracer.terms(list(keys)))
        return tracer.bound_body(binding, Term(Form.NATIVE, name, (), HIDDEN))
    if len(arguments) == 1:
        return tracer.bound_body(binding, arguments[0])
    return tracer.bound_body(binding, _read(tracer, tracer.natives[name], arguments, node))


# Each with the least number of arguments that makes it a form.
_FORMS: dict[str, tuple[int, Callable[[Tracer, str, Node], Term | None]]] = {
    "if": (3, _if),
    "cond": (1, _cond),
    **dict.fromkeys(("and", "or"), (2, _short_circuit)),
    "enforce": (2, _enforce),
    "enforce-one": (2, _enforce_one),
    "try": (2, _try),
    "pure": (1, _pure),
    "do": (1, _sequence),
    **dict.fromkeys(("suspend", "expect-failure"), (0, _not_run)),
    "create-user-guard": (1, _user_guard),
    "with-capability": (1, _with_capability),
    "compose-capability": (1, _compose),
    **dict.fromkeys(_CAPABILITY_STEPS, (1, _name_capability)),
    **dict.fromkeys(("create-capability-guard", "create-capability-pact-guard"), (1, _capability_guard)),
    **dict.fromkeys(("bind", "resume", "with-read", "with-default-read"), (1, _binding)),
}


# The natives that have all of their arguments. One that gives None has the usual term.


def _read(tracer: Tracer, native: Native, arguments: _Arguments, node: Node) -> Term:
    tracer.note(Kind.READ, native.name, node, arguments[0], arguments[1:2])
    return made(Form.ROW, "", arguments[:2], STORED)


def _write(tracer: Tracer, native: Native, arguments: _Arguments, node: Node) -> Term:
    tracer.note(Kind.WRITE, native.name, node, arguments[0], arguments[1:])
    return Term(Form.LITERAL, '"Write succeeded"')


def _scan(tracer: Tracer, native: Native, arguments: _Arguments, node: Node) -> Term:
    tracer.note(Kind.SCAN, native.name, node, arguments[0])
    _call_functions(tracer, native, arguments, node)
    return made(Form.NATIVE, native.name, arguments[:1], STORED)


def _call_functions(tracer: Tracer, native: Native, arguments: _Arguments, node: Node) -> Term:
    """Each function is followed once, on values that stand for any of the items."""
    positions = native.functions(len(arguments))
    values = [argument for position, argument in enumerate(arguments) if position not in positions]
    if native.traits.reads_rows:
        passed = [_STORED_ROW] * len(positions)
    elif native.traits.keys:
        passed = [terms.field(values[-1], values[0].string or "")]
    else:
        lists = [arguments[position] for position in native.traits.loops_over]
        passed = [made(Form.NATIVE, "at", (UNKNOWN._replace(origins=0), items)) for items in lists] or values
        if native.traits.initial_value_at is not None:
            passed.insert(0, UNKNOWN)
    outer, tracer.choices = tracer.choices, (*tracer.choices, Choice(tracer.site(node), 0))
    results = [tracer.apply(arguments[position], tuple(passed), node) for position in positions]
    tracer.choices = outer
    return made(Form.NATIVE, native.name, (*results, *values))


def _guard(tracer: Tracer, native: Native, arguments: _Arguments, node: Node) -> Term:
    tracer.note(Kind.GUARD, native.name, node, arguments[0])
    return TRUE


def _test(tracer: Tracer, native: Native, arguments: _Arguments, node: Node) -> Term:
    """`error`, and an `enforce` that another native calls."""
    condition = arguments[0] if len(arguments) == 2 else terms.FALSE
    tracer.note(Kind.TEST, native.name, node, condition, arguments[-1:] if tracer.is_detailed else ())
    return TRUE


def _at(tracer: Tracer, native: Native, arguments: _Arguments, node: Node) -> Term | None:
    key = arguments[0].string
    return None if key is None else terms.field(arguments[1], key)


def _sum(tracer: Tracer, native: Native, arguments: _Arguments, node: Node) -> Term | None:
    left, right = arguments
    return terms.object_of(right.fields | left.fields) if left.form is right.form is Form.OBJECT else None


def _yield(tracer: Tracer, native: Native, arguments: _Arguments, node: Node) -> Term:
    tracer.note(Kind.YIELD, native.name, node, arguments[0], arguments[1:])
    return arguments[0]


def _administer(tracer: Tracer, native: Native, arguments: _Arguments, node: Node) -> Term:
    tracer.note(Kind.ADMINISTER, native.name, node, arguments[0])
    return UNKNOWN


_LOOPS = ("map", "filter", "fold", "zip", "compose", "where", "and?", "or?", "not?")
_TAKE_FUNCTIONS = frozenset({*_LOOPS, "select", "fold-db"})
_RULES: dict[str, Callable[[Tracer, Native, _Arguments, Node], Term | None]] = {
    **dict.fromkeys(("read", "with-read", "with-default-read"), _read),
    **dict.fromkeys(("insert", "update", "write"), _write),
    **dict.fromkeys(("keys", "select", "fold-db"), _scan),
    **dict.fromkeys(_LOOPS, _call_functions),
    **dict.fromkeys(("enforce-guard", "enforce-keyset", "enforce-verifier"), _guard),
    **dict.fromkeys(("enforce", "error"), _test),
    "at": _at,
    "+": _sum,
    "yield": _yield,
    **dict.fromkeys(("acquire-module-admin", "env-module-admin"), _administer),
}
