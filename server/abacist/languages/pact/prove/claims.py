"""Finds the claims of a file, and the functions that must keep each of them. This needs no solver."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from abacist.languages.pact.names.lookup import Namespace
from abacist.languages.pact.names.modules import MODULES, Module, dotted
from abacist.languages.pact.prove.program import find_unit, place_of
from abacist.languages.pact.run.definitions import declaration_of
from abacist.languages.pact.syntax.definitions import Declaration
from abacist.languages.pact.syntax.lexer import string_of
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.semantics.files import File, Unit
from abacist.semantics.proofs import Claim, Subject
from abacist.syntax.tree import Node

PROPERTY, SUCCEEDS_WHEN, FAILS_WHEN, INVARIANT = "property", "succeeds-when", "fails-when", "invariant"
_FUNCTIONS = ("defun", "defpact")
_WRITERS = ("insert", "update", "write")


class Statement(NamedTuple):
    """A claim as it is written."""

    unit: Unit
    form: Node
    step: int | None = None  # Of a pact, if the claim is about one step.

    @property
    def kind(self) -> str:
        """Its first word. A form that is no claim has none, and gets the verdict unknown."""
        return self.form.children[0].text if self.form.kind == "parentheses" and self.form.children else ""

    @property
    def text(self) -> str:
        return " ".join(self.unit.text[self.form.start : self.form.end].split())


class Duty(NamedTuple):
    """A function with the claims that it must keep. For invariants that nothing writes, the unit is their schema."""

    header: Unit
    unit: Unit
    statements: Sequence[Statement]


class Reach:
    """What each definition names, by itself and through others. A local that hides a definition counts as it."""

    def __init__(self) -> None:
        self._named: dict[Unit, list[Unit]] = {}
        self._written: dict[Unit, list[Unit | None]] = {}

    def of(self, start: Unit) -> list[Unit]:
        found, seen = [start], {start}
        for unit in found:
            self._read(unit)
            new = [other for other in self._named[unit] if other not in seen]
            seen.update(new)
            found += new
        return found

    def written_schemas(self, start: Unit) -> list[Unit]:
        """The schemas of the tables that a function may write."""
        reached = self.of(start)
        tables = [table for unit in reached for table in self._written[unit]]
        if None in tables:
            tables = [unit for unit in reached if unit.tree.kind == "deftable"]
        return list(dict.fromkeys(schema for table in tables if table and (schema := schema_of(table))))

    def _read(self, unit: Unit) -> None:
        if unit in self._named:
            return
        names, nodes = Namespace(unit), list(unit.tree.walk())
        meant = {node: find_unit(names, node) for node in nodes if node.kind in ("NAME", "QUALIFIED")}
        self._named[unit] = list(dict.fromkeys(filter(None, meant.values())))
        local_names = {
            node.children[0].text for node in nodes if node.kind in ("parameter", "binder") and node.children
        }
        targets = {node.children[0]: node.children[1] for node in nodes if node.kind == "call" and node.children[1:]}
        self._written[unit] = []
        for writer in (node for node in meant if node.text in _WRITERS):
            target = targets.get(writer)
            table = meant.get(target) if target and target.text not in local_names else None
            # None stands for a table that is known only when the code runs.
            self._written[unit].append(table if table and table.tree.kind == "deftable" else None)


def schema_of(table: Unit) -> Unit | None:
    written = declaration_of(table).type
    return find_unit(Namespace(table), written.children[1]) if written and written.kind == "schema_type" else None


def forms_of(unit: Unit) -> Iterator[Statement]:
    tree = unit.tree
    if not isinstance(tree, Declaration):
        return
    steps = tree.body if tree.kind == "defpact" else ()
    for block in tree.models:
        step = next((index for index, node in enumerate(steps) if node.start <= block.start < node.end), None)
        yield from (Statement(unit, form, step) for form in block.children if form.kind != ",")


def members_of(header: Unit, kinds: Sequence[str] = _FUNCTIONS) -> list[Unit]:
    units = (unit for _, unit in Module(header).all_members() if unit.tree.kind in kinds)
    return sorted(units, key=lambda unit: unit.start)


def duties_of(file: File, reach: Reach) -> list[Duty]:
    headers = [header for name in file.names(MODULES) for header in file.find(MODULES, name)]
    modules = [header for header in sorted(headers, key=lambda unit: unit.start) if not Module(header).is_interface]
    return [duty for header in modules for duty in _duties_in(header, reach) if duty.statements]


def subjects_of(file: File) -> list[Subject]:
    reach, subjects = Reach(), []
    duties = duties_of(file, reach)
    # An internal function is judged in its callers, and a claim may use a property of an imported module.
    headers = list(dict.fromkeys(duty.header for duty in duties))
    starts = [*headers, *(unit for header in headers for _, unit in Module(header).all_members())]
    starts += [module.header for header in headers for module in modules_in_sight(header)]
    starts += [statement.unit for duty in duties for statement in duty.statements]
    files = list(dict.fromkeys(unit.file for start in starts for unit in reach.of(start)))
    for duty in duties:
        name = declaration_of(duty.unit).name
        claims = []
        for statement in duty.statements:
            is_here = statement.unit.file is file
            place = place_of(statement.unit, statement.form) if is_here else place_of(duty.unit, name)
            claims.append(Claim(place.location(), statement.text))
        subjects.append(Subject(name.text, claims, files))
    return subjects


def modules_in_sight(unit: Unit) -> list[Module]:
    """Those whose `defproperty` forms a claim may use."""
    names = Namespace(unit)
    imports = (*names.directives("use"), *names.directives("implements"))
    return list(filter(None, (names.own, *(imported.module for imported in imports))))


def _duties_in(header: Unit, reach: Reach) -> Iterator[Duty]:
    interfaces = [item.module for item in Namespace(header).directives("implements") if item.module]
    general = [item for item in forms_of(header) if item.kind != "defproperty"]
    written: set[Unit] = set()
    for unit in members_of(header):
        name = declaration_of(unit).name.text
        statements = [*forms_of(unit), *(item for item in general if _applies(item, name))]
        for interface in interfaces:
            for declared in interface.members(name):
                statements += forms_of(declared)
                shared = (item for item in forms_of(interface.header) if item.kind != "defproperty")
                statements += [item for item in shared if _applies(item, name)]
        for schema in reach.written_schemas(unit):
            written.add(schema)
            statements += forms_of(schema)
        yield Duty(header, unit, statements)
    for schema in members_of(header, ["defschema"]):
        if schema not in written:
            yield Duty(header, schema, list(forms_of(schema)))


def _applies(statement: Statement, function: str) -> bool:
    """A module's claim may end in `{'only: [f g]}` or `{'except: [f g]}`."""
    parts = statement.form.children
    if len(parts) != 3 or parts[2].kind != "braces" or not parts[2].children:
        return True
    word = parts[2].children[0]
    names = [dotted(node) for part in parts[2].children for node in part.children if node.kind == "NAME"]
    is_only = word.kind in STRINGS and string_of(word) == "only"
    return (function in names) == is_only
