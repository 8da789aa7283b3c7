"""The names that the compiler forgets.

A pattern's variable may hide any name. After the branch of a `match` instruction the compiler drops the variable, but
does not bring back what it hid: that name is gone for the rest of the file, and free to be declared again.
"""

from collections.abc import Iterator

from abacist.languages.archetype.names.lookup import PHASES, Namespace, Phase, names_in, symbol_of
from abacist.languages.archetype.syntax.lexer import name_of
from abacist.semantics.files import Unit
from abacist.semantics.queries import query
from abacist.semantics.symbols import Symbol
from abacist.syntax.tree import Node

PATTERNS = "pattern"  # A namespace of `File.find`: units, under the variables of their `match` instructions.

# Where each construct has instructions among its children.
_BODIES = {
    **dict.fromkeys(("block", "sequence", "parentheses", "sections"), slice(None)),
    **dict.fromkeys(("function", "view", "entry", "getter", "transition"), slice(-1, None)),
    **dict.fromkeys(("effect", "to_state", "for", "iter", "while", "branch"), slice(-1, None)),
    "if": slice(1, None),
    "match": slice(2, None),
}


def pattern_variables(tree: Node) -> Iterator[str]:
    """The names that the `match` instructions of a declaration bind."""
    pending = [tree]
    while pending:
        node = pending.pop()
        if node.kind in _BODIES:
            pending += node.children[_BODIES[node.kind]]
        if node.kind == "branch" and node.children:
            pattern = node.children[0]
            yield from map(name_of, pattern.children[1:] if pattern.kind == "constructor_pattern" else pattern.children)


def earlier_hider(names: Namespace, name: str) -> Symbol | None:
    """The function or entry, checked before this one, in which a pattern hid a declared name or a built-in one."""
    if names.unit is None or names.phase < Phase.FUNCTIONS:
        return None
    for unit in names.file.find(PATTERNS, name):
        phase, symbol = _phase_and_symbol(unit)
        is_earlier = unit.precedes(names.unit) if phase == names.phase else phase < names.phase
        if is_earlier and not _is_declared_between(Namespace(names.file, phase, unit), names, name):
            return symbol
    return None


def _is_declared_between(earlier: Namespace, later: Namespace, name: str) -> bool:
    return any(later.sees(declared) and not earlier.sees(declared) for declared in later.declarations(name))


@query()
def _phase_and_symbol(unit: Unit) -> tuple[Phase, Symbol]:
    token, kind = next(names_in(unit.tree))
    return PHASES[kind], symbol_of(unit, kind, name_of(token))
