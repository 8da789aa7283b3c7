"""Resolves the names that a declaration uses, records the facts about them, and says why one cannot be used."""

from collections.abc import Iterable, Iterator
from itertools import chain

from abacist.languages.archetype.names.lookup import NAMES, Declared, Import, Namespace, Phase
from abacist.languages.archetype.syntax.lexer import name_of
from abacist.languages.archetype.syntax.nodes import name_span
from abacist.semantics import codes, messages
from abacist.semantics.diagnostics import Code, Related
from abacist.semantics.facts import Facts
from abacist.semantics.spelling import similar_names
from abacist.semantics.symbols import Candidate, Choose
from abacist.syntax.tree import Node
from abacist.text.wording import nearest, quoted, with_article

_MAX_SUGGESTIONS_TRIED = 8
_ORDER = (
    "the compiler reads variables, enums, assets, records, events, initial values, functions, entries: in that order"
)


def find_import(names: Namespace, facts: Facts, token: Node) -> Import | None:
    """The import that a token names. If there is none, that is reported, unless a failed import may be the one."""
    name, imports = name_of(token), names.imports()
    if name and name in imports:
        facts.refer(name_span(token), imports[name].symbol)
        if names.phase < Phase.IMPORTS:
            message = f"{quoted(name)} cannot be used here: the compiler reads the header and the states before imports"
            facts.report(codes.UNKNOWN_NAME, name_span(token), message)
            return None
        return imports[name]
    if not names.has_unnamed_import() and not names.may_be_declared(name):
        message = messages.unknown_name(name, "import")
        facts.report_unknown(codes.UNKNOWN_NAME, name_span(token), name, message, imports)
    return None


def qualified(names: Namespace, facts: Facts, scope: Node) -> Namespace | None:
    """The namespace that an optional `other::` leads to, or None if it cannot be known."""
    if not scope.children:
        return names
    imported = find_import(names, facts, scope.children[0])
    return names.inside(imported) if imported else None


def report_missing(
    names: Namespace,
    facts: Facts,
    token: Node,
    noun: str,
    kinds: frozenset[str],
    others: Iterable[str] = (),
    code: Code = codes.UNKNOWN_NAME,
) -> None:
    """Report a name that is not one of `kinds` here. `others` are further names that the user may have meant."""
    name, at = name_of(token), name_span(token)
    if names.may_be_declared(name):
        return
    later = next((item for item in names.declarations(name) if item.kind in kinds and not names.sees(item)), None)
    if later:
        message, advice = _too_early(names, later)
        facts.report(code, at, message, help=advice, related=[Related(later.symbol, "it is declared here")])
        facts.refer(at, later.symbol)
    elif other := names.find(name):
        message = f"{quoted(name)} is {other.described}, but {with_article(noun)} is wanted here"
        facts.report(code, at, message, related=[Related(other.symbol, "it is declared here")])
        facts.refer(at, other.symbol)
    else:
        where = "" if names.unit else f" in {quoted(names.module)}"
        known = chain(others, _nearest_visible(names, name, kinds))
        facts.report_unknown(code, at, name, messages.unknown_name(name, noun) + where, known)


def report_replaced(names: Namespace, facts: Facts, token: Node, noun: str, code: Code = codes.UNKNOWN_NAME) -> None:
    """Report the use of a built-in name whose place a constructor, an event's field or a parameter has taken."""
    other = names.find(name_of(token))
    if other is None or not other.replaces:
        return
    # In the header, a parameter replaces a built-in name only from its own place on.
    if other.unit is not names.unit or other.symbol.key in facts.definitions:
        message = f"{quoted(other.name)} is no longer the built-in {noun} here, since {other.described} has its name"
        related = [Related(other.symbol, "this replaces it")]
        facts.report(code, name_span(token), message, help=f"rename the {other.kind}", related=related)


def _nearest_visible(names: Namespace, name: str, kinds: frozenset[str]) -> Iterator[str]:
    """Find names of a similar spelling first, and look up only those: a large file has too many to look up all."""
    untried = set(similar_names(names.file, NAMES, name))
    for _ in range(_MAX_SUGGESTIONS_TRIED):
        near = nearest(name, untried)
        if near is None:
            break
        if names.find_kind(near, kinds):
            yield near
            break
        untried.remove(near)


def _too_early(names: Namespace, later: Declared) -> tuple[str, str]:
    name = quoted(later.name)
    if later.unit is names.unit:
        return f"{name} cannot be used inside its own declaration", "Archetype has no recursion"
    if later.phase == names.phase:
        return f"{name} is declared further down, so it cannot be used here", "move its declaration above this one"
    place = "an initial value" if names.phase is Phase.INITIALISERS else "this kind of declaration"
    return f"the {later.kind} {name} cannot be used in {place}", _ORDER


def candidates_in(names: Namespace, kinds: frozenset[str], choose: Choose = sorted) -> Iterator[Candidate]:
    return (Candidate(declared.name, declared.symbol) for declared in names.visible(kinds, choose))


def import_candidates(names: Namespace) -> Iterator[Candidate]:
    for name, imported in names.imports().items():
        if name:
            yield Candidate(name, imported.symbol)
