"""Definitions that nothing uses. A module's functions, constants and schemas are public, so they are left out."""

from collections.abc import Iterator

from abacist.languages.pact.check.inference import check
from abacist.languages.pact.lint.capabilities import is_granted_by_the_node
from abacist.languages.pact.lint.scripts import loaded_files
from abacist.languages.pact.lint.usage import Role, has_role
from abacist.languages.pact.names.entries import is_entry
from abacist.languages.pact.names.lookup import Namespace
from abacist.languages.pact.names.modules import EVENTS, MODULES, SCRIPT_FORMS, Module, is_contract
from abacist.languages.pact.names.timelines import timelines_of
from abacist.languages.pact.syntax.definitions import Declaration
from abacist.languages.pact.syntax.scanner import Enclosure
from abacist.semantics.codes import UNUSED_NAME
from abacist.semantics.diagnostics import Diagnostic, finding
from abacist.semantics.facts import Facts
from abacist.semantics.files import File, Unit
from abacist.semantics.queries import query
from abacist.semantics.symbols import Symbol
from abacist.text.wording import quoted


def unused_definition(facts: Facts, tree: Declaration) -> Iterator[Diagnostic]:
    unit, name = facts.unit, tree.name
    if not name or name.text.startswith("_"):
        return
    if not isinstance(unit.context, Enclosure):
        if tree.kind in ("defun", "defconst") and _is_unused_in_script(unit, name.text):
            yield finding(UNUSED_NAME, name, f"{quoted(name.text)} is never used")
    elif unit.file.path and not is_contract(unit.file):
        return  # The script around a module is its administrator, and may use anything.
    elif tree.kind in ("defcap", "deftable") and unit.context.keyword == "module" and not has_role(unit, Role.NAMED):
        interfaces = Namespace(unit).directives("implements") if tree.kind == "defcap" else []
        may_be_required = facts.implementations or not all(interface.module for interface in interfaces)
        if not may_be_required and not is_granted_by_the_node(Symbol(unit, name.text)):
            verb = "acquire" if tree.kind == "defcap" else "write"
            yield finding(
                UNUSED_NAME, name, f"{quoted(name.text)} is never used in this module, and no other can {verb} it"
            )


@query()
def _is_unused_in_script(unit: Unit, name: str) -> bool:
    """A script that no other loads shares its definitions only with the files that it loads."""
    file = unit.file
    if is_contract(file) or not is_entry(file) or any(timeline.gaps for timeline in timelines_of(file)):
        return False
    if name in _used_in(file):
        return False
    return not any(other.path and name in (file.read(other.path) or "") for other in loaded_files(file))


@query()
def _used_in(file: File) -> frozenset[str]:
    units = [*file.find(SCRIPT_FORMS, ""), *file.find(EVENTS, "")]
    for name in sorted(file.names(MODULES)):
        units += [unit for header in file.find(MODULES, name) for _, unit in Module(header).all_members()]
    return frozenset().union(*map(_top_level_names_in, units))


@query()
def _top_level_names_in(unit: Unit) -> frozenset[str]:
    symbols = (item.symbol for item in check(unit).references) if unit.tree else ()
    return frozenset(key for other, key in symbols if other is not unit and not isinstance(other.context, Enclosure))
