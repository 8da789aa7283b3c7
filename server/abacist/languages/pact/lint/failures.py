"""Code that loads, and fails when it runs: a table where none may be used, and a pact that cannot go on."""

from collections.abc import Iterator

from abacist.languages.pact import codes
from abacist.languages.pact.lint.behaviours import Trace, by_way_of
from abacist.languages.pact.lint.steps import Kind, Step, is_payment, reads_account, writes_account
from abacist.languages.pact.lint.terms import Form, alternatives, written
from abacist.languages.pact.lint.tracer import Stretch
from abacist.semantics.diagnostics import Code, Diagnostic, finding
from abacist.text.wording import listed, quoted

_USER_GUARD = "create-user-guard"
_WITHOUT_TABLES = ("enforce", _USER_GUARD)  # Where some dialects allow no reading either.


def read_only_faults(trace: Trace) -> Iterator[Diagnostic]:
    reported = set()
    for stretch in trace.read_only:
        for step in stretch.steps:
            if step.entry not in reported and (code := _refusal(trace, stretch, step)):
                reported.add(step.entry)
                yield _read_only_fault(trace, stretch, step, code)


def _refusal(trace: Trace, stretch: Stretch, step: Step) -> Code | None:
    is_standard = step.kind is Kind.OUTSIDE and (step.subject.form is Form.DYNAMIC or _is_coin(step))
    if step.kind is Kind.WRITE or (is_standard and writes_account(step)):
        return codes.WRITE_WHEN_READ_ONLY
    if step.kind is Kind.SCAN:
        return codes.SCAN_WHEN_READ_ONLY
    is_read = step.kind is Kind.READ or (is_standard and reads_account(step))
    is_refused = not trace.dialect.tests_may_read_rows and stretch.form in _WITHOUT_TABLES
    return codes.READ_IN_ENFORCE if is_read and is_refused else None


def _is_coin(step: Step) -> bool:
    return step.subject.name.startswith("coin.")


def _read_only_fault(trace: Trace, stretch: Stretch, step: Step, code: Code) -> Diagnostic:
    place = "in a user guard" if stretch.form == _USER_GUARD else f"under {quoted(stretch.form)}"
    action = quoted(written(step.subject) if step.kind is Kind.OUTSIDE else step.name)
    if code is codes.WRITE_WHEN_READ_ONLY:
        reason, advice = "no table can be written", "move the write out"
    elif code is codes.SCAN_WHEN_READ_ONLY:
        reason, advice = "only single rows can be read", "compute it first, in a `let`"
    else:
        reason, advice = f"{trace.dialect.title} lets no table be read", "read the row first, in a `let`"
    if stretch.form == _USER_GUARD:
        advice = "make a capability guard instead, and use the table in its `defcap`"
    message = f"{action}{by_way_of(step)} always fails here: {reason} {place}"
    if stretch.form == "try":
        message += ", and `try` does not catch that"
    related = trace.related_if_called(step, "it fails here")
    return finding(code, trace.place(step), message, help=advice, related=related)


def pact_faults(trace: Trace) -> Iterator[Diagnostic]:
    before = Stretch(trace.tree, ())
    for part in trace.parts:
        for step in part.steps:
            if step.kind is Kind.RESUME:
                yield from _missing_keys(trace, before, step)
            elif step.kind is Kind.YIELD and step.arguments and part.form == "step-with-rollback":
                message = (
                    f"this{by_way_of(step)} always fails: a step that has a rollback cannot yield to another chain"
                )
                advice = "write `step`, and drop the rollback"
                related = trace.related_if_called(step, "it yields here")
                yield finding(codes.CROSS_CHAIN_ROLLBACK, trace.place(step), message, help=advice, related=related)
        before = part


def _missing_keys(trace: Trace, before: Stretch, resume: Step) -> Iterator[Diagnostic]:
    yields = [step for step in before.steps if step.kind is Kind.YIELD]
    objects = [term for step in yields for term in alternatives(step.subject)]
    # Code that is out of sight may yield too, but a `yield` that is certain to follow replaces that.
    last = max((place for place, step in enumerate(before.steps) if step in yields and not step.choices), default=0)
    is_hidden = any(step.kind is Kind.OUTSIDE and not is_payment(step) for step in before.steps[last:])
    if is_hidden or any(term.form is not Form.OBJECT for term in objects):
        return
    given = list(dict.fromkeys(key for term in objects for key in term.fields))
    missing = [key.string for key in resume.arguments if key.string is not None and key.string not in given]
    if missing:
        keys = listed([quoted(key) for key in missing])
        message = f"no step just before this one yields {keys}, so the pact can never finish"
        advice = f"that step yields {listed([quoted(key) for key in given], 'and')}" if given else "add a `yield` to it"
        related = [trace.related(step, "it yields here") for step in yields[:1]]
        yield finding(codes.RESUME_KEY_NOT_YIELDED, trace.place(resume), message, help=advice, related=related)
