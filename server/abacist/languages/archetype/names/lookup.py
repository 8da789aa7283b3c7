"""The one namespace of a file: what each declaration puts in it, and what can be seen from where.

The compiler goes through a file one kind of declaration at a time, and each sees only what came before it.
"""

from collections.abc import Iterator
from enum import IntEnum
from pathlib import Path
from typing import NamedTuple

from abacist.languages.archetype.data.literals import string_content
from abacist.languages.archetype.data.types import Type
from abacist.languages.archetype.syntax.lexer import name_of
from abacist.semantics.files import File, Unit
from abacist.semantics.queries import query
from abacist.semantics.symbols import Choose, Symbol
from abacist.syntax.tree import Node
from abacist.text.wording import with_article

# The namespaces of `File.find`.
NAMES = "name"
KINDS = "kind"  # Units by the kind of their tree. Every unit is also under `ANY_KIND`.
PARTITIONED = "partitioned"  # Assets, under the name of each asset of which they hold a partition.
BROKEN_WORDS = "broken word"  # Broken declarations, under each word that they may be meant to declare.

ANY_KIND = ""
TICKETS = "with tickets"  # Under `KINDS`: the units whose text speaks of tickets.
STATES = "states"  # The name of the type of `state`.


class Phase(IntEnum):
    """The order in which the compiler reads the parts of a file."""

    HEADER = 0
    STATES = 1
    TYPE_NAMES = 2
    IMPORTS = 3
    VARIABLES = 4
    ENUMS = 5
    ASSETS = 6
    RECORDS = 7
    EVENTS = 8
    INITIALISERS = 9
    FUNCTIONS = 10
    ENTRIES = 11
    END = 12


PHASES = {
    "header": Phase.HEADER,
    "states": Phase.STATES,
    "import": Phase.IMPORTS,
    "constant": Phase.VARIABLES,
    "variable": Phase.VARIABLES,
    "enum": Phase.ENUMS,
    "asset": Phase.ASSETS,
    "record": Phase.RECORDS,
    "event": Phase.EVENTS,
    "function": Phase.FUNCTIONS,
    "view": Phase.FUNCTIONS,
    "entry": Phase.ENTRIES,
    "getter": Phase.ENTRIES,
    "transition": Phase.ENTRIES,
}
TYPE_KINDS = frozenset({"enum", "record", "event", "asset"})
ENTRY_KINDS = frozenset({"entry", "getter", "transition"})
VALUE_KINDS = frozenset({"constant", "variable", "parameter", "constant parameter", "constructor", "asset"})


class Declared(NamedTuple):
    """A name at the top level of a file. Its kind is a declaration's keyword, or a word for a part of one."""

    name: str
    kind: str
    unit: Unit
    phase: Phase

    @property
    def symbol(self) -> Symbol:
        return symbol_of(self.unit, self.kind, self.name)

    @property
    def replaces(self) -> bool:
        """Whether the compiler lets it replace an earlier declaration of its name, and reports no error."""
        is_event_field = self.kind == "field" and self.phase is Phase.EVENTS
        return is_event_field or self.is_parameter or self.kind == "constructor"

    @property
    def is_parameter(self) -> bool:
        """Whether it is a parameter in the header."""
        return self.kind in ("parameter", "constant parameter")

    @property
    def is_constant(self) -> bool:
        return self.kind in ("constant", "constant parameter")

    @property
    def described(self) -> str:
        return with_article(self.kind)


def symbol_of(unit: Unit, kind: str, name: str) -> Symbol:
    return Symbol(unit, f"{kind} {name}")


def names_in(tree: Node) -> Iterator[tuple[Node, str]]:
    """The tokens with which a declaration adds names to the namespace, each with its kind."""
    kind, children = tree.kind, tree.children
    if kind not in PHASES:
        return
    if kind == "header":
        for parameter in children[1].children:
            yield parameter.children[1], "constant parameter" if parameter.children[0] else "parameter"
    elif kind not in ("states", "import"):
        yield children[1 if kind == "view" else 0], kind
    for child in children:
        if child.kind == "variant":
            yield child.children[0], "constructor"
        elif child.kind == "fields":
            yield from ((field.children[0], "field") for field in child.children)
        elif child.kind == "sections":
            conditions = [section for section in child.children if section.kind in ("require", "fail_if")]
            yield from ((item.children[0], "label") for section in conditions for item in section.children)


@query()
def _declared_by(unit: Unit) -> dict[str, tuple[Declared, ...]]:
    declared: dict[str, tuple[Declared, ...]] = {}
    for token, kind in names_in(unit.tree):
        name = name_of(token)
        phase = Phase.TYPE_NAMES if kind in ("enum", "record", "asset") else PHASES[unit.tree.kind]
        declared[name] = (*declared.get(name, ()), Declared(name, kind, unit, phase))
    return declared


@query()
def _declarations_of(file: File, name: str) -> tuple[Declared, ...]:
    """In the order in which the compiler reads them. It is a query, so an edit to another name rechecks no user."""
    found = [declared for unit in file.find(NAMES, name) for declared in _declared_by(unit).get(name, ())]
    if imported := _imports_of(file).get(name):
        found.append(Declared(name, "import", imported.unit, Phase.IMPORTS))
    return tuple(sorted(found, key=lambda declared: declared.phase))


@query()
def module_name(file: File) -> str:
    headers = file.find(KINDS, "header")
    return name_of(headers[0].tree.children[0]) if headers else ""


class Import(NamedTuple):
    unit: Unit
    name: str
    path: str
    file: File | None  # None for Michelson, and for a file that cannot be read.

    @property
    def is_michelson(self) -> bool:
        return self.path.endswith(".tz")

    @property
    def symbol(self) -> Symbol:
        """Where its name is written. That of an Archetype file is in that file's header."""
        if self.file and self.name == module_name(self.file) and (headers := self.file.find(KINDS, "header")):
            return symbol_of(headers[0], "archetype", self.name)
        return symbol_of(self.unit, "import", self.name)


@query()
def import_of(unit: Unit) -> Import:
    name, path_token = unit.tree.children
    path = string_content(path_token.text)
    file = unit.file.load(Path(path)) if path.endswith(".arl") and "\0" not in path else None
    return Import(unit, name_of(name) or (module_name(file) if file else ""), path, file)


@query()
def _imports_of(file: File) -> dict[str, Import]:
    """By name. One whose name cannot be known is under the empty name."""
    return {imported.name: imported for imported in map(import_of, reversed(file.find(KINDS, "import")))}


@query(on_cycle=True)
def imports_itself(file: File) -> bool:
    """The query follows every import. It gives True only through `on_cycle`, when it comes back to this file."""
    for unit in file.find(KINDS, "import"):
        if imported := import_of(unit).file:
            imports_itself(imported)
    return False


@query()
def _modules_of(file: File) -> dict[str, File]:
    """This file and all that it imports, however indirectly, by the names in their headers."""
    modules, pending = {module_name(file): file}, [file]
    while pending:
        for imported in _imports_of(pending.pop()).values():
            if imported.file and (name := module_name(imported.file)) not in modules:
                modules[name] = imported.file
                pending.append(imported.file)
    return modules


class Namespace(NamedTuple):
    """The names of a file, as one declaration sees them. By default, as a file that imports it does."""

    file: File
    phase: Phase = Phase.END
    unit: Unit | None = None

    @property
    def module(self) -> str:
        return module_name(self.file)

    def declarations(self, name: str) -> tuple[Declared, ...]:
        """All that have this name, whether they can be seen or not."""
        return _declarations_of(self.file, name) if name else ()

    def sees(self, declared: Declared) -> bool:
        if declared.phase != self.phase or self.unit is None:
            return declared.phase <= self.phase or declared.phase is Phase.TYPE_NAMES
        # Assets are declared all together, and so are the header's parameters.
        return self.phase in (Phase.ASSETS, Phase.HEADER) or declared.unit.precedes(self.unit)

    def find(self, name: str) -> Declared | None:
        found = None
        for declared in self.declarations(name):
            if self.sees(declared) and (found is None or declared.replaces):
                found = declared
        return found

    def find_kind(self, name: str, kinds: frozenset[str]) -> Declared | None:
        """Find a name of one of these kinds. If it is declared twice by mistake, either declaration is accepted."""
        found = self.find(name)
        if found is None or found.kind in kinds:
            return found
        others = () if found.replaces else self.declarations(name)
        return next((other for other in others if other.kind in kinds and self.sees(other)), None)

    def visible(self, kinds: frozenset[str], choose: Choose) -> Iterator[Declared]:
        for name in choose(self.file.names(NAMES)):
            if declared := self.find_kind(name, kinds):
                yield declared

    def may_be_declared(self, name: str) -> bool:
        """Whether a declaration that has a syntax error may be meant to declare this name."""
        return not name or bool(self.file.find(BROKEN_WORDS, name))

    def imports(self) -> dict[str, Import]:
        return _imports_of(self.file)

    def has_unnamed_import(self) -> bool:
        """Whether an import has failed so that its name is unknown. Any name may then be that import's."""
        return "" in self.imports()

    def inside(self, imported: Import) -> "Namespace | None":
        """The names of an imported file, or None if they cannot be known."""
        return Namespace(imported.file) if imported.file and not imports_itself(imported.file) else None

    def states(self) -> Unit | None:
        units = self.file.find(KINDS, "states")
        return units[0] if units else None

    def unit_of(self, type_: Type) -> Unit | None:
        """Where an enum, a record, an event or an asset is declared."""
        file = self.file if type_.module == self.module else _modules_of(self.file).get(type_.module)
        if file is None:
            return None
        names = Namespace(file)
        found = (declared.unit for declared in names.declarations(type_.name) if declared.kind == type_.kind)
        return next(found, names.states() if type_.name == STATES else None)
