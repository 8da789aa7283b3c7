"""Records the transactions and tests of a script, for its outline."""

from abacist.languages.pact.check.checker import UNKNOWN_VALUE, Checker
from abacist.languages.pact.library.traits import Role
from abacist.languages.pact.syntax.definitions import SCRIPT
from abacist.semantics.facts import Landmark
from abacist.semantics.symbols import SymbolKind
from abacist.syntax.tree import Node
from abacist.text.wording import one_line, shortened

_MAX_TITLE = 120


def record_landmark(checker: Checker, call: Node, role: Role) -> None:
    """The call's arguments must be checked. Inside a definition, a call does not run where it is written."""
    if role is not Role.TEST and checker.unit.tree.kind != SCRIPT:
        return
    if role is Role.ENDS_TRANSACTION:
        checker.facts.section_ends.append(call.end)
        return
    head, *arguments = call.children
    named = arguments[0] if arguments else head
    value = checker.known.get(named, UNKNOWN_VALUE).outcome
    title = one_line(value if isinstance(value, str) else checker.source(named)).strip() or head.text
    kind = SymbolKind.TEST if role is Role.TEST else SymbolKind.SECTION
    checker.facts.landmarks.append(Landmark(named.start, named.end, shortened(title, _MAX_TITLE), kind, call))
