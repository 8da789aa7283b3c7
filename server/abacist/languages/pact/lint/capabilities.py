"""Capabilities that cannot be acquired where they are, or that are not held where they are required."""

from collections.abc import Iterator

from abacist.languages.pact import codes
from abacist.languages.pact.lint.behaviours import Trace, by_way_of, shown
from abacist.languages.pact.lint.steps import CAUGHT, Kind, Step, is_granted
from abacist.languages.pact.lint.terms import Form, Term, mentions
from abacist.languages.pact.lint.usage import Role, has_role, is_governance
from abacist.languages.pact.names.declarations import signature_of
from abacist.languages.pact.names.lookup import kind_of
from abacist.languages.pact.names.modules import enclosure_of, header_of
from abacist.languages.pact.syntax.lexer import parts_of
from abacist.semantics.diagnostics import Diagnostic, Related, finding
from abacist.semantics.symbols import Symbol
from abacist.text.wording import counted, quoted

_GRANTED_BY_THE_NODE = {"coin": ("GAS", "COINBASE", "GENESIS", "REMEDIATE")}
_GAS_PAYER = "GAS_PAYER"  # The node acquires it in any module.


def manager_count(trace: Trace) -> Iterator[Diagnostic]:
    if not trace.tree.manager:
        return
    name = parts_of(trace.tree.manager[1])[-1]
    symbol = trace.symbols.get(name.start)
    parameters = signature_of(symbol.unit).parameters if symbol and kind_of(symbol.unit) == "defun" else None
    if symbol and parameters is not None and len(parameters) != 2:
        message = (
            f"a manager is given 2 values, but {quoted(name.text)} takes {counted(len(parameters), 'argument')}, so "
            f"acquiring {quoted(trace.tree.name.text)} always fails"
        )
        advice = "give it two parameters: what is left of the allowance, and what is asked for"
        related = [Related(symbol, "it is declared here")]
        yield finding(codes.MANAGER_ARGUMENT_COUNT, name, message, help=advice, related=related)


def illegal_in_capability(trace: Trace) -> Iterator[Diagnostic]:
    for step in trace.steps:
        if step.kind in (Kind.INSTALL, Kind.ACQUIRE) and not step.held:
            message = f"{quoted(step.name)}{by_way_of(step)} always fails while the body of a `defcap` runs"
            if step.kind is Kind.INSTALL:
                advice = "install it in the function, before `with-capability`"
            else:
                advice = "use `compose-capability` here, and `require-capability` in the function"
            related = trace.related_if_called(step, "it fails here")
            yield finding(codes.ILLEGAL_IN_DEFCAP, trace.place(step), message, help=advice, related=related)


def foreign_accesses(trace: Trace) -> Iterator[Diagnostic]:
    own = enclosure_of(trace.unit).name
    kinds = (Kind.ACQUIRE, Kind.WRITE, Kind.ADMINISTER)
    for step in [step for step in trace.steps if step.kind in kinds] if own else ():
        if step.kind is Kind.ADMINISTER:
            return
        if step.site.unit.context != trace.unit.context:
            continue
        owner = _owner(step.subject)
        if owner in ("", own):
            continue
        # What is foreign as it is written is reported there. A table may also come as an argument.
        is_passed = step.kind is Kind.WRITE and any(step.subject.symbol == item for item in trace.symbols.values())
        if not step.through or is_passed:
            verb = "acquire" if step.kind is Kind.ACQUIRE else "write"
            name = quoted(step.subject.name.rpartition(".")[2])
            message = f"only {quoted(owner)} itself can {verb} {name}, so this fails without its administrator"
            advice = f"call a function of {quoted(owner)} that does it"
            related = [Related(step.subject.symbol, "it is declared here")] if step.subject.symbol else []
            yield finding(codes.FOREIGN_ACCESS, trace.place(step), message, help=advice, related=related)


def _owner(term: Term) -> str:
    """The name of the module of a table or a capability. Empty if it is not known."""
    if term.symbol:
        return enclosure_of(term.symbol.unit).name
    is_named = term.form in (Form.CAPABILITY, Form.FOREIGN) and "::" not in term.name
    return term.name.rpartition(".")[0].rpartition(".")[2] if is_named else ""


def unmet_requirements(trace: Trace) -> Iterator[Diagnostic]:
    reported = set()
    for step in trace.of(Kind.REQUIRE):
        symbol = step.subject.symbol
        if symbol is None or step.subject in step.held or (step.through and not step.held):
            continue
        if not _is_only_acquired_inside(trace, symbol):
            continue
        if step.entry not in reported and (fault := _not_held(trace, step)):
            reported.add(step.entry)
            yield fault
        elif not step.through and not has_role(symbol.unit, Role.ACQUIRED):
            message = f"nothing in this module acquires {quoted(symbol.key)}, so only its administrator gets past this"
            advice = "acquire it with `with-capability` in the function that calls this one"
            related = [Related(symbol, "it is declared here")]
            yield finding(codes.NEVER_ACQUIRED, trace.place(step), message, help=advice, related=related)


def _is_only_acquired_inside(trace: Trace, symbol: Symbol) -> bool:
    if symbol.unit.context != trace.unit.context or header_of(symbol.unit) is not header_of(trace.unit):
        return False
    return not is_granted_by_the_node(symbol) and not is_governance(symbol.unit, symbol.key)


def is_granted_by_the_node(symbol: Symbol) -> bool:
    return symbol.key in (_GAS_PAYER, *_GRANTED_BY_THE_NODE.get(enclosure_of(symbol.unit).name, ()))


def _not_held(trace: Trace, step: Step) -> Diagnostic | None:
    """A requirement under `with-capability` that nothing meets."""
    wanted = step.subject
    is_avoidable = any(choice.arm == CAUGHT or choice.site.unit is not trace.unit for choice in step.choices)
    if not step.held or is_avoidable or trace.tree.kind == "defcap" or not all(held.symbol for held in step.held):
        return None
    # A function that needs a capability from the start is meant to be called with one.
    needs_caller = any(other.kind is Kind.REQUIRE and not other.held for other in trace.steps)
    if needs_caller or any(_may_be_same(trace, held, wanted) for held in step.held):
        return None
    if has_role(trace.unit, Role.CALLED):
        return None
    related = trace.related_if_called(step, "it is required here")
    opening = f"this{by_way_of(step)} requires {shown(wanted)}"
    if is_granted(step):
        held = next(held for held in step.held if held.head == wanted.head)
        message = f"{opening}, but {shown(held)} is acquired, so it fails unless the arguments are equal"
        code, advice = codes.CAPABILITY_OTHER_ARGUMENTS, "pass the same arguments to both"
    else:
        message = f"{opening}, which is not in scope under {shown(step.held[0])}, so it always fails"
        code, advice = codes.CAPABILITY_NOT_GRANTED, f"acquire {shown(wanted)}, or compose it in that capability"
    return finding(code, trace.place(step), message, help=advice, related=related)


def _may_be_same(trace: Trace, held: Term, wanted: Term) -> bool:
    pairs = zip(held.parts, wanted.parts, strict=False)
    return held.head == wanted.head and not any(_differ(trace, *pair) for pair in pairs)


def _differ(trace: Trace, one: Term, other: Term) -> bool:
    """Whether they are two parameters or strings, and no test may make them equal."""
    if one == other or not all(term.form is Form.PARAMETER or term.string is not None for term in (one, other)):
        return False
    tests = (step for step in trace.steps if step.kind in (Kind.TEST, Kind.BRANCH, Kind.OUTSIDE))
    for step in tests:
        if not (step.kind is Kind.TEST and _is_inequality(step.subject)):
            tested = (step.subject, *step.arguments)
            if all(any(mentions(term, part) for term in tested) for part in (one, other)):
                return False
    return True


def _is_inequality(condition: Term) -> bool:
    return condition.is_native("!=", "<", ">") or (condition.is_native("not") and condition.parts[0].is_native("="))
