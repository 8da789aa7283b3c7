"""Who can do what: governance and guards that keep nobody out, and writes and payments that anyone can make."""

from collections.abc import Iterator, Sequence

from abacist.languages.pact import codes
from abacist.languages.pact.data.types import BOOL
from abacist.languages.pact.lint.behaviours import Trace, by_way_of, short_span, shown
from abacist.languages.pact.lint.slips import enforcing_fixes, is_test, last_expression
from abacist.languages.pact.lint.steps import Kind, Step, is_granted, is_payment, may_refuse
from abacist.languages.pact.lint.terms import CHAIN, FALSE, MESSAGE, ORDERINGS, Form, Term, alternatives, mentions
from abacist.languages.pact.lint.usage import Role, has_role, is_governance
from abacist.languages.pact.names.modules import enclosure_of, header_of, is_contract
from abacist.semantics.diagnostics import Diagnostic, Related, finding
from abacist.semantics.symbols import Symbol
from abacist.text.spans import same_span
from abacist.text.wording import quoted

_FIXED_GUARD = 'enforce a keyset that is defined on the chain, as in `(enforce-keyset "ns.admin")`, or a stored guard'


def capability_faults(trace: Trace) -> Iterator[Diagnostic]:
    name = trace.tree.name
    governs = is_governance(trace.unit, name.text)
    if ignored := _ignored_result(trace):
        yield ignored
    elif sent := _sent_guard(trace.steps):
        # If the step is in a capability that this one composes, it is reported there.
        if governs or not (sent.held or has_role(trace.unit, Role.PROVING)):
            effect = "upgrade the module and write its tables" if governs else f"acquire {quoted(name.text)}"
            code = codes.GOVERNANCE_FROM_MESSAGE if governs else codes.GUARD_FROM_MESSAGE
            message = f"the sender chooses {shown(sent.subject)}, so anyone can {effect}"
            related = trace.related_if_called(sent, "it is enforced here")
            yield finding(code, trace.place(sent), message, help=_FIXED_GUARD, related=related)
    elif governs and is_contract(trace.unit.file) and not any(map(_may_fail, trace.steps)):
        message = f"{quoted(name.text)} checks nothing, so anyone can upgrade the module and write its tables"
        advice = 'enforce a keyset, or write `(enforce false "no upgrades")` to freeze the module'
        header = header_of(trace.unit)
        related = [Related(Symbol(header, enclosure_of(header).name), "it governs this module")] if header else []
        yield finding(codes.GOVERNANCE_OPEN, name, message, help=advice, related=related)


def _may_fail(step: Step) -> bool:
    return may_refuse(step) or step.kind is Kind.READ


def _ignored_result(trace: Trace) -> Diagnostic | None:
    last = trace.parts[0]
    node = last_expression(last.node)
    if not any(term == FALSE or is_test(term) or _is_flag(trace, term) for term in alternatives(last.result)):
        return None
    always_fails = any(step.kind is Kind.TEST and step.subject == FALSE for step in trace.steps)
    is_failing_call = any(trace.places[step.entry] is node and step.through and may_refuse(step) for step in last.steps)
    if always_fails or is_failing_call:
        return None
    name = quoted(trace.tree.name.text)
    message = f"the result of a capability is ignored, so {name} is granted even when this is false"
    fixes = [] if last.steps else enforcing_fixes(trace, node)
    advice = "only a failure refuses a capability: pass the test to `enforce`"
    return finding(codes.CAPABILITY_RESULT_IGNORED, short_span(node), message, help=advice, fixes=fixes)


def _is_flag(trace: Trace, term: Term) -> bool:
    """Whether the body ends in a column that is a bool."""
    if term.form is not Form.FIELD:
        return False
    node = last_expression(trace.parts[0].node)
    return any(item.type == BOOL and same_span(item, node) for item in trace.facts.expressions)


def _sent_guard(steps: Sequence[Step]) -> Step | None:
    """The step that enforces a guard from the message, if nothing else keeps a caller out."""
    sent = [
        step for step in steps if step.subject.origins & MESSAGE and step.kind is Kind.GUARD and _is_sent(step.subject)
    ]
    if not sent:
        return None
    for step in steps:
        if any(mentions(term, guard.subject) for term in step.arguments for guard in sent):
            return None  # It is stored, or a row is found by it.
        if may_refuse(step) and step not in sent:
            # A test of the input, or of an amount, does not ask who the caller is.
            is_for_all = step.kind is Kind.TEST and (step.subject.is_chosen or _is_about_amount(step.subject))
            if not is_for_all or any(mentions(step.subject, guard.subject) for guard in sent):
                return None
    return sent[0]


def _is_about_amount(condition: Term) -> bool:
    return condition.has_input and condition.is_native(*ORDERINGS)


def _is_sent(guard: Term) -> bool:
    return guard.form is not Form.CAPABILITY and bool(guard.origins & MESSAGE) and guard.is_chosen


def open_writes(trace: Trace) -> Iterator[Diagnostic]:
    writes = [step for step in trace.of(Kind.WRITE) if step.subject.form is Form.TABLE]
    if not writes:
        return
    name = trace.tree.name
    if not any(map(may_refuse, trace.steps)):
        for write in writes:
            key, row = write.arguments
            is_payers_row = key.origins & CHAIN and not key.has_input  # Whoever pays for gas has signed.
            if write.name != "insert" and (key.has_input or row.has_input) and not is_payers_row:
                table = quoted(write.subject.name)
                message = f"anyone can call {quoted(name.text)}, and overwrite a row of {table} with no check"
                advice = "every `defun` is public: acquire a capability that enforces a guard, or `require-capability`"
                related = [trace.related(write, "the caller chooses the key or the value here")]
                yield finding(codes.UNGUARDED_OVERWRITE, name, message, help=advice, related=related)
                return
    elif (sent := _sent_guard(trace.steps)) and not sent.held:
        for write in writes:
            if write.entry != sent.entry:  # Otherwise it is reported in the function that has both.
                message = f"the sender chooses {shown(sent.subject)}, so anyone can write {quoted(write.subject.name)}"
                related = [*trace.related_if_called(sent, "it is enforced here"), trace.related(write, "the write")]
                yield finding(codes.GUARD_FROM_MESSAGE, trace.place(sent), message, help=_FIXED_GUARD, related=related)
                return


def open_payments(trace: Trace) -> Iterator[Diagnostic]:
    payments = list(filter(is_payment, trace.of(Kind.OUTSIDE)))
    if not payments or any(_limits_payment(step) for step in trace.steps if not is_payment(step)):
        return
    is_installed = any(step.kind is Kind.INSTALL for step in trace.steps)
    # To pay from an account of the caller's choice takes its signature, which is a check.
    if any(step.arguments[0].form is Form.PARAMETER for step in payments) and (len(payments) > 1 or not is_installed):
        return
    header = header_of(trace.unit)
    for payment in payments:
        sender, receiver, *_, amount = payment.arguments
        if not (receiver.is_chosen or amount.is_chosen):
            continue
        has_module_guard = is_installed and not sender.has_input and header and has_role(header, Role.GUARDING)
        if has_module_guard or any(map(_backs_guard, payment.held)):
            name = trace.tree.name
            message = f"anyone can call {quoted(name.text)}, and have it pay {shown(amount)} from {shown(sender)}"
            message += f" to {shown(receiver)}"
            advice = "the module unlocks this account itself: enforce a guard first, or compose a capability that does"
            related = [trace.related(payment, "the payment")]
            yield finding(codes.UNGUARDED_PAYOUT, name, message, help=advice, related=related)
            return


def _limits_payment(step: Step) -> bool:
    if step.kind is Kind.REQUIRE:
        return not is_granted(step)
    if step.kind in (Kind.READ, Kind.WRITE) and step.name not in (
        "write",
        "with-default-read",
    ):  # Each fails for some keys.
        return any(key.has_input for key in step.arguments[:1])
    return may_refuse(step) or step.kind is Kind.BRANCH


def _backs_guard(capability: Term) -> bool:
    return capability.symbol is not None and has_role(capability.symbol.unit, Role.GUARDING)


def references_under_capabilities(trace: Trace) -> Iterator[Diagnostic]:
    for step in trace.of(Kind.OUTSIDE):
        if step.held and step.subject.form is Form.DYNAMIC and step.subject.parts[0].is_chosen:
            reference = step.subject.parts[0]
            unlocked = next((held for held in step.held if not held.parts and _backs_guard(held)), None)
            if unlocked and not any(_vouches_for(other, reference) for other in trace.steps):
                message = (
                    f"the caller chooses the module {shown(reference)}, whose code runs{by_way_of(step)} while "
                    f"{quoted(unlocked.name)} is held, and can spend from every account that it guards"
                )
                advice = "give the capability the module as an argument, or call only modules that are stored"
                related = trace.related_if_called(step, "it is called here")
                related += [Related(unlocked.symbol, "a guard is made of this capability")] if unlocked.symbol else []
                yield finding(
                    codes.REFERENCE_UNDER_CAPABILITY, trace.place(step), message, help=advice, related=related
                )
                return


def _vouches_for(step: Step, reference: Term) -> bool:
    """Whether a step may refuse a module that is not trusted, or a caller who is not."""
    if step.kind is Kind.REQUIRE:
        return not is_granted(step)
    if step.kind is Kind.GUARD:
        return not step.subject.has_input and step.subject.form is not Form.CAPABILITY
    if step.kind in (Kind.TEST, Kind.BRANCH):
        return mentions(step.subject, reference)
    is_lookup = step.kind is Kind.READ or (step.kind is Kind.OUTSIDE and step.subject.form is not Form.DYNAMIC)
    return is_lookup and any(mentions(term, reference) for term in step.arguments)
