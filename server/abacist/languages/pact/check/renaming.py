"""Adds the fix that renames a local or a definition, where its name is the fault."""

from itertools import count

from abacist.languages.pact.codes import SHADOWED_NATIVE
from abacist.languages.pact.names.lookup import Namespace
from abacist.languages.pact.syntax.definitions import Declaration
from abacist.semantics.diagnostics import Diagnostic
from abacist.semantics.facts import Facts
from abacist.semantics.symbols import Definition, SymbolKind
from abacist.text.spans import Edit, Fix, Spanned
from abacist.text.wording import quoted

_MAX_FIXES = 100  # In one declaration. Each costs a pass over its references.


def add_renames(facts: Facts) -> None:
    """Call this once the unit is checked, when all uses are known."""
    places = [place for place, item in enumerate(facts.diagnostics) if item.code is SHADOWED_NATIVE]
    defined = {item.start: item for item in facts.definitions.values()} if places else {}
    for place in places[:_MAX_FIXES]:
        diagnostic = facts.diagnostics[place]
        if definition := defined.get(diagnostic.start):
            facts.diagnostics[place] = with_rename(facts, diagnostic, definition)


def with_rename(facts: Facts, diagnostic: Diagnostic, definition: Definition[object]) -> Diagnostic:
    new = _free_name(facts, definition)
    is_implemented = any(reference.start == definition.start for reference in facts.references)
    if not definition.visible or definition.is_shared or is_implemented:
        return diagnostic._replace(new_name=new)
    places: list[Spanned] = [definition, *(use for use in facts.references if use.symbol == definition.symbol)]
    edits = sorted({Edit(place.start, place.end, new) for place in places})
    # A module's `@model` may name a parameter, and dropped text may hold any name. Those uses are not found.
    tree = facts.unit.tree
    has_all_uses = isinstance(tree, Declaration) and not tree.remarks and not _is_parameter_of(tree, definition)
    fix = Fix(f"Rename it to {quoted(new)}", tuple(edits), safe=has_all_uses, preferred=True)
    return diagnostic._replace(fixes=(fix,))


def _is_parameter_of(tree: Declaration, definition: Definition[object]) -> bool:
    return bool(tree.parameters) and tree.parameters.start <= definition.start < tree.parameters.end


def _free_name(facts: Facts, definition: Definition[object]) -> str:
    """A name that the unit does not hold, so that no use in it can come to mean something else."""
    is_value = definition.visible or definition.kind is SymbolKind.CONSTANT
    first = f"{definition.name}-value" if is_value else f"own-{definition.name}"
    text, names = facts.unit.text, Namespace(facts.unit)
    choices = (first if number == 1 else f"{first}-{number}" for number in count(1))
    return next(name for name in choices if name not in text and names.find(name) is None)
