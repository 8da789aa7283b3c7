"""Lists what a unit of Pact 4 must change for Pact 5, and what would change its meaning there."""

from collections.abc import Iterator
from copy import copy

from abacist.languages.pact.check.inference import check_in
from abacist.languages.pact.check.renaming import with_rename
from abacist.languages.pact.codes import PACT5_MIGRATION, SHADOWED_NATIVE
from abacist.languages.pact.library.dialects import PACT5
from abacist.languages.pact.lint.installs import repeated_installs
from abacist.languages.pact.lint.uses import Uses
from abacist.languages.pact.names.events import EventKind
from abacist.languages.pact.names.lookup import Namespace
from abacist.languages.pact.names.modules import enclosure_of, header_of
from abacist.languages.pact.names.timelines import TRANSACTION_ENDS, Timeline, timelines_of
from abacist.languages.pact.syntax.lexer import string_of
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.semantics.diagnostics import Diagnostic, Related, Severity
from abacist.semantics.facts import Facts
from abacist.semantics.files import Unit
from abacist.text.spans import Span, Spanned
from abacist.text.wording import quoted

_FIRST_OF_PACT5 = 5


def with_migration(facts: Facts) -> Facts:
    """A copy of the facts under Pact 4, with the findings of this check."""
    later, uses = check_in(facts.unit, PACT5), Uses(facts)
    refused = list(_new_faults(facts, later))
    taken = {(item.start, item.end) for item in refused}
    others = (
        *_changed_lets(facts, later),
        *_cleared_names(uses),
        *_foreign_accesses(uses),
        *_version_bounds(uses),
        *(_finding(*repeated) for repeated in repeated_installs(uses)),
    )
    found = copy(facts)
    kept = (item for item in facts.diagnostics if not (item.code is SHADOWED_NATIVE and item[:2] in taken))
    found.diagnostics = [*kept, *refused, *(item for item in others if item[:2] not in taken)]
    return found


def _finding(at: Spanned, message: str, advice: str) -> Diagnostic:
    return Diagnostic(at.start, at.end, PACT5_MIGRATION, PACT5_MIGRATION.severity, message, help=(advice,))


def _new_faults(facts: Facts, later: Facts) -> Iterator[Diagnostic]:
    """What is reported under Pact 5 alone."""
    known = {(item.start, item.end, item.code, item.severity) for item in facts.diagnostics}
    errors = {(item.start, item.end) for item in facts.diagnostics if item.severity is Severity.ERROR}
    for item in later.diagnostics:
        is_known = (item.start, item.end, item.code, item.severity) in known or (item.start, item.end) in errors
        if item.severity is not Severity.HINT and not is_known:
            opening = "Pact 5 refuses this" if item.severity is Severity.ERROR else "this differs in Pact 5"
            message = f"{opening}: {item.message}"
            yield item._replace(code=PACT5_MIGRATION, severity=PACT5_MIGRATION.severity, message=message)


def _changed_lets(facts: Facts, later: Facts) -> Iterator[Diagnostic]:
    """The names that come to mean an earlier binding of the same `let`."""
    meanings = {(reference.start, reference.symbol) for reference in facts.references}
    faults = {item.start for item in facts.diagnostics if item.severity is Severity.ERROR}
    for start, end, symbol, *_ in dict.fromkeys(later.references):
        local = facts.definitions.get(symbol.key) if symbol.unit is facts.unit else None
        if local and local.visible and (start, symbol) not in meanings and start not in faults:
            message = (
                f"in Pact 5, {quoted(local.name)} here means the earlier binding of this `let`, not the outer name"
            )
            finding = _finding(Span(start, end), message, "give that binding another name")
            finding = finding._replace(related=(Related(Span(local.start, local.end), "Pact 5 reads this one"),))
            yield with_rename(facts, finding, local)


def _cleared_names(uses: Uses) -> Iterator[Diagnostic]:
    """Pact 5 takes all bare names out of scope when it loads a contract."""
    unit, names = uses.facts.unit, Namespace(uses.facts.unit)
    if unit.tree.kind == "use":  # Its names are looked up in its module, not in the scope.
        return
    reported = set()
    for token in (node for node in unit.tree.walk() if node.kind == "NAME" and node.text not in reported):
        symbol = uses.symbol_of(token)
        is_member = symbol and symbol.unit is not unit and header_of(symbol.unit) not in (None, symbol.unit)
        if symbol and is_member and symbol.key == token.text and names.is_loaded_over(token.text):
            reported.add(token.text)
            module = enclosure_of(symbol.unit).name
            message = f"in Pact 5, {quoted(token.text)} is not in scope here, since loading a contract clears all names"
            yield _finding(
                token, message, f"`use` {quoted(module)} after that `load`, or write the module's name first"
            )


def _foreign_accesses(uses: Uses) -> Iterator[Diagnostic]:
    """Pact 4 runs a module's governance when outside code needs it. Pact 5 does so only when it is asked."""
    unit = uses.facts.unit
    for native, call in uses.natives():
        is_guarded = (native.traits.writes_row or native.traits.needs_owner) and len(call.children) > 1
        symbol = uses.subject_of(call.children[1]) if is_guarded else None
        owner = header_of(symbol.unit) if symbol and symbol.unit is not unit else None
        if owner and owner is not header_of(unit) and not _has_administrator(unit, owner):
            name = enclosure_of(owner).name
            message = f"in Pact 5, this fails without the administrator of {quoted(name)}, which Pact 4 acquires itself"
            advice = f"call {quoted(f'(acquire-module-admin {name})')} before it, in the same transaction"
            yield _finding(call.children[0], message, advice)


def _has_administrator(unit: Unit, owner: Unit) -> bool:
    """Loading a module grants that for the rest of the transaction. A module's code runs in later ones."""
    if header_of(unit):
        return False
    return all(_may_be_just_loaded(timeline, unit, owner) for timeline in timelines_of(unit.file))


def _may_be_just_loaded(timeline: Timeline, unit: Unit, owner: Unit) -> bool:
    for place in reversed(range(timeline.place_of(unit))):
        event = timeline.events[place]
        if event.kind in TRANSACTION_ENDS:
            return False
        if event.kind is EventKind.UNKNOWN or (event.kind is EventKind.MODULE and event.unit is owner):
            return True
    return False


def _version_bounds(uses: Uses) -> Iterator[Diagnostic]:
    for native, call in uses.natives():
        if native.traits.bounds_version and len(call.children) == 3 and call.children[2].kind in STRINGS:
            major = string_of(call.children[2]).partition(".")[0]
            if len(major) == 1 and major.isdecimal() and int(major) < _FIRST_OF_PACT5:
                yield _finding(call.children[2], "Pact 5 is above this version, so the call fails", "raise or drop it")
