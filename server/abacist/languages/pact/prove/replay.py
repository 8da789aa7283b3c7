"""Runs a function on real values with the interpreter's own natives, and records what claims ask about."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from abacist.languages.pact.data.values import ListValue, ObjectValue, Value, type_of, write
from abacist.languages.pact.library.dialects import PACT5, Dialect
from abacist.languages.pact.prove.program import Program
from abacist.languages.pact.prove.runs import Passed, Read, Record, World, Write, world_of
from abacist.languages.pact.run import message
from abacist.languages.pact.run.chain_values import Capability, Keyset, Table
from abacist.languages.pact.run.compiler import Form
from abacist.languages.pact.run.guards import keyset_reference
from abacist.languages.pact.run.linking import script_natives_for
from abacist.languages.pact.run.machine import Builtin, Context, DefinedFunction, Function
from abacist.languages.pact.run.pure_natives import pure_natives
from abacist.languages.pact.run.registry import strings_of
from abacist.languages.pact.run.state import Definition, Environment, Pact
from abacist.semantics.constants import Unsupported
from abacist.semantics.symbols import UnitSpan
from abacist.text.wording import quoted

_READERS = ("read", "with-read", "with-default-read")
_SCANS = ("keys", "select", "fold-db")
_WRITERS = ("write", "insert", "update")
_ENFORCERS = ("enforce-guard", "enforce-keyset")
_ANOTHER_STRING = "\0another"


@dataclass
class RealScene:
    """What one transaction starts from."""

    step: int = 0
    is_rollback: bool = False
    rows: dict[tuple[str, str], ObjectValue] = field(default_factory=dict)  # By `Table.stored_name` and key.
    missing_rows: dict[tuple[str, str], ObjectValue] = field(default_factory=dict)  # What a claim reads of them.
    keysets: dict[str, Keyset] = field(default_factory=dict)
    signers: dict[str, frozenset[Capability]] = field(default_factory=dict)
    data: dict[str, Value] = field(default_factory=dict)
    chain_data: dict[str, Value] = field(default_factory=dict)
    hash: str | None = None
    is_in_pact: bool = False


class RealWorld(World):
    """`witnesses` are values to try where a claim is about all values of a type."""

    def __init__(
        self, program: Program, scenes: Sequence[RealScene], pact_id: str = "", witnesses: Sequence[Value] = ()
    ) -> None:
        super().__init__(program.dialect, program.modules)
        self.program = program
        self.scenes = scenes
        self.path: list[tuple[UnitSpan, str]] = []
        self._pact_id = pact_id
        self._witnesses = witnesses

    def note(self, place: UnitSpan | None, text: str) -> None:
        if place:
            self.path.append((place, text))

    def open(self, table: Table) -> dict[str, ObjectValue]:
        """Every table exists."""
        return self.database.tables.setdefault(table.stored_name, {})

    def next_scene(self) -> RealScene:
        scene, flags = self.scenes[len(self.records)], self.environment.flags
        self.database.tables, self.database.keysets = {}, dict(scene.keysets)
        for (table, key), row in scene.rows.items():
            self.database.tables.setdefault(table, {})[key] = row
        environment = self.environment = Environment()
        environment.flags, environment.signers, environment.data = flags, scene.signers, ObjectValue(scene.data)
        environment.chain_data |= scene.chain_data
        environment.hash = environment.hash if scene.hash is None else scene.hash
        if scene.is_in_pact:
            self.transaction.pact = Pact(self._pact_id, "", (), 0, 1, has_rollback=False)
        return scene

    def next_move(self, has_rollback: bool) -> str:
        if len(self.records) == len(self.scenes):
            return "stop"
        return "rollback" if self.scenes[len(self.records)].is_rollback else "continue"

    def pact_id(self) -> str:
        return self._pact_id

    def capability_function(self, definition: Definition, context: Context) -> Function:
        if definition.unit.file.is_built_in:
            return self.outside_function(definition.full_name, definition)
        return DefinedFunction(definition, context)

    def outside_function(self, name: str, declared: Definition | None) -> Function:
        raise Unsupported(f"the verdict turns on {quoted(name)}, whose code is not in the project")

    def as_test(self, value: Any, form: str, place: UnitSpan | None) -> Any:
        if form == "if" and isinstance(value, bool):
            self.note(place, f"this is {write(value)}")
        return value

    def operate(self, name: str, arguments: Sequence[Any]) -> Any:
        return self.program.natives[name].run(Context(self), arguments)

    def first_row(self, record: Record, table: Table, key: Value) -> tuple[bool, ObjectValue | None]:
        row = record.scene.rows.get((table.stored_name, key))
        return row is not None, row or record.scene.missing_rows.get((table.stored_name, key))

    def is_authorized(self, record: Record, keyset: Value) -> Value:
        found = record.scene.keysets.get(keyset_reference(str(keyset)).full_name)
        return found is not None and all(key in record.scene.signers for key in found.keys)

    def holds_for_all(self, kind: Any, test: Callable[[Value], bool], known: Sequence[Value], are_all: bool) -> bool:
        values = [*(value for value in self._witnesses if type_of(value).kind == kind.kind), *known]
        if are_all:
            values += [*(key for scene in self.scenes for _, key in scene.rows), _ANOTHER_STRING]
        if not all(map(test, values)):
            return False
        if not are_all:
            raise Unsupported(f"the verdict turns on all values of the type `{kind}`, which cannot be tried")
        return True


@cache
def real_natives(dialect: Dialect) -> tuple[dict[str, Builtin], dict[str, Form]]:
    builtins, forms = script_natives_for(False, frozenset())
    newer = pure_natives(PACT5).keys() - pure_natives(dialect).keys()
    found = {name: builtin for name, builtin in builtins.items() if name not in newer} | pure_natives(dialect)
    found["constantly"] = builtins["constantly"]
    recorders = {
        **dict.fromkeys((*_READERS, *_SCANS), _read),
        **dict.fromkeys(_WRITERS, _write),
        **dict.fromkeys(_ENFORCERS, _enforce),
        **dict.fromkeys(message.NATIVES.builtins.keys() & found.keys(), _read_message),
    }
    for name, recorder in recorders.items():
        found[name] = _recording(found[name], recorder)
    if dialect.has_legacy_computations:
        forms = {name: form for name, form in forms.items() if name not in ("error", "pure", "suspend")}
    return found, forms


def _recording(builtin: Builtin, recorder: Callable[[RealWorld, Builtin, Context, Sequence[Any]], Any]) -> Builtin:
    def run(context: Context, arguments: Sequence[Any]) -> Any:
        world = world_of(context)
        assert isinstance(world, RealWorld)
        return recorder(world, builtin, context, arguments)

    return builtin._replace(run=run)


def _read_message(world: RealWorld, builtin: Builtin, context: Context, arguments: Sequence[Any]) -> Any:
    world.require_transaction(builtin.name)
    if builtin.name == "verify-spv":
        raise Unsupported("`verify-spv` is not modelled")
    return builtin.run(context, arguments)


def _read(world: RealWorld, builtin: Builtin, context: Context, arguments: Sequence[Any]) -> Any:
    table, *rest = arguments
    if isinstance(table, Table):
        rows, name = world.open(table), builtin.name
        columns = frozenset(table.schema.fields)
        if name in _SCANS:
            world.record.events.append(Read(table, None, frozenset() if name == "keys" else columns))
        elif isinstance(key := rest[0], str) and (key in rows or name == "with-default-read"):
            if isinstance(rest[-1], ListValue):
                columns = frozenset(strings_of(rest[-1])) or columns
            bound = world.program.bound_columns.get(world.place, columns) if world.place else columns
            world.record.events.append(Read(table, key, bound))
            found = f"is {write(rows[key])}" if key in rows else "is missing"
            world.note(world.place, f"the row {write(key)} of `{table.name}` {found}")
    return builtin.run(context, arguments)


def _write(world: RealWorld, builtin: Builtin, context: Context, arguments: Sequence[Any]) -> Any:
    table, key, row = arguments
    rows = world.open(table) if isinstance(table, Table) else {}
    old = rows.get(key) if isinstance(key, str) else None
    result = builtin.run(context, arguments)
    world.require_writable()
    world.record.events.append(Write(table, key, frozenset(row.fields), lambda: old, rows[key]))
    world.note(world.place, f"the row {write(key)} of `{table.name}` gets {write(row)}")
    return result


def _enforce(world: RealWorld, builtin: Builtin, context: Context, arguments: Sequence[Any]) -> Any:
    place = world.place
    result = builtin.run(context, arguments)
    world.record.events.append(Passed(arguments[0]))
    world.note(place, f"the guard {write(arguments[0])} passes")
    return result
