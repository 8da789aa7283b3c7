"""The natives of tables, of the message and of pacts, on terms."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from abacist.languages.pact.data.values import ListValue, ObjectValue, Value, is_known
from abacist.languages.pact.prove.operations import any_turns, passes
from abacist.languages.pact.prove.runs import Read, Write
from abacist.languages.pact.prove.symbolic import Slot, SymbolicWorld, symbolic_world_of
from abacist.languages.pact.prove.terms import Term, kind_of, settled
from abacist.languages.pact.run.annotations import Annotation, fits, fits_fields
from abacist.languages.pact.run.chain_values import Table
from abacist.languages.pact.run.machine import Access, Context, Function, as_value
from abacist.languages.pact.run.registry import strings_of
from abacist.languages.pact.run.state import Yielded
from abacist.languages.pact.run.tables import require_access
from abacist.languages.pact.runtime.faults import WRONG_ARGUMENTS, Fault, recoverable
from abacist.semantics.constants import Unsupported

_MESSAGE_KINDS = {
    "read-msg": None,
    "read-string": Annotation("string"),
    "read-integer": Annotation("integer"),
    "read-decimal": Annotation("decimal"),
    "read-keyset": Annotation("guard"),
}
_CHAIN_DATA = {
    **dict.fromkeys(("chain-id", "sender", "prev-block-hash"), "string"),
    **dict.fromkeys(("block-height", "gas-limit"), "integer"),
    "block-time": "time",
    "gas-price": "decimal",
}


def of_kind(world: SymbolicWorld, value: Any, *kinds: str) -> Any:
    """The value with its type settled. The run fails if that is none of these."""
    value = world.terms.typed(value)
    if isinstance(value, Function) or kind_of(value) not in kinds:
        raise Fault("a native is given an argument of the wrong type", WRONG_ARGUMENTS)
    return value


def _function(value: Any) -> Function:
    if not isinstance(value, Function):
        raise Unsupported("a value stands where a function must")
    return value


def _open(context: Context, table: Any, needed: Access) -> SymbolicWorld:
    world = symbolic_world_of(context)
    if not isinstance(table, Table) or world.calling_module != table.module:
        raise Unsupported("a table is used outside its module")
    require_access(context, needed)
    return world


def _current(world: SymbolicWorld, slot: Slot, is_needed: bool = False) -> ObjectValue | None:
    for event in reversed(world.record.events):
        if isinstance(event, Write) and event.table is slot.table and event.key is slot.key:
            return event.new
    return slot.fields if world.was_there(slot, is_needed) else None


def _look_up(context: Context, table: Table, key: Value, columns: Sequence[str], is_needed: bool) -> ObjectValue | None:
    world = _open(context, table, Access.READ_ONLY)
    bound = world.program.bound_columns.get(world.place) if world.place else None
    slot = world.slot(world.record, table, of_kind(world, key, "string"))
    row = _current(world, slot, is_needed)
    if row is None and is_needed:
        raise recoverable("the row is missing")
    world.record.events.append(
        Read(table, slot.key, frozenset(columns or table.schema.fields) if bound is None else bound)
    )
    return row


def _read(context: Context, table: Table, key: Value, written: Value | None = None) -> Value:
    if written is not None and not (isinstance(written, ListValue) and is_known(written)):
        raise Unsupported("the columns that are read are not known")
    columns = strings_of(written) if written else []
    row = _look_up(context, table, key, columns, is_needed=True)
    assert row
    return ObjectValue({name: row.fields[name] for name in columns if name in row.fields}) if columns else row


def _with_read(context: Context, table: Table, key: Value, body: Function) -> Value:
    return as_value(_function(body).apply([_read(context, table, key)]))


def _with_default_read(context: Context, table: Table, key: Value, default: Value, body: Function) -> Value:
    default = of_kind(symbolic_world_of(context), default, "object")
    return as_value(_function(body).apply([_look_up(context, table, key, (), is_needed=False) or default]))


def _write(native: str, context: Context, table: Table, key: Value, row: Any) -> Value:
    world = _open(context, table, Access.FULL)
    world.require_writable()
    key, row = of_kind(world, key, "string"), of_kind(world, row, "object")
    if native == "update" and isinstance(row, Term):
        raise Unsupported("the columns that are updated are not known")
    is_whole = native != "update"
    if not (fits(row, Annotation("object", schema=table.schema)) if is_whole else fits_fields(row, table.schema)):
        raise Fault("the row does not fit the schema of the table")
    row, slot = settled(row), world.slot(world.record, table, key)
    events = world.record.events
    earlier = [
        event.new for event in events if isinstance(event, Write) and event.key is slot.key and event.table is table
    ]
    old = None if native == "write" else _current(world, slot, is_needed=native == "update")
    if native != "write" and (old is None) == (native == "update"):
        raise Fault("the row is missing" if old is None else "the row is already there")

    def old_row() -> ObjectValue | None:
        if earlier:
            return earlier[-1]
        return slot.fields if world.was_there(slot) else None

    new = ObjectValue(old.fields | row.fields) if old else row
    events.append(Write(table, slot.key, frozenset(row.fields), old_row, new))
    return "Write succeeded"


def _scan(context: Context, table: Table, item: Annotation | None, turn: Callable[[Value], object] | None) -> Value:
    """`keys`, `select` and `fold-db` give any list."""
    world = symbolic_world_of(context)
    if context.access is not Access.FULL:
        raise Unsupported("a table is gone through inside a test")
    _open(context, table, Access.FULL)
    world.terms.doubt("the rows that a scan of a table finds")
    world.record.events.append(Read(table, None, frozenset(table.schema.fields if turn else ())))
    if turn and world.search.choose(2):
        any_turns(world, lambda: turn(world.terms.fresh(Annotation("object", schema=table.schema))))
    return world.terms.fresh(Annotation("list", item))


def _select(context: Context, table: Table, *arguments: Any) -> Value:
    world, test = symbolic_world_of(context), _function(arguments[-1])
    item = Annotation("object", schema=table.schema if isinstance(table, Table) and len(arguments) == 1 else None)
    return _scan(context, table, item, lambda row: passes(world, test, row))


def _fold_db(context: Context, table: Table, test: Function, convert: Function) -> Value:
    world = symbolic_world_of(context)

    def turn(row: Value) -> None:
        key = world.terms.fresh_term("string")
        if passes(world, _function(test), key, row):
            _function(convert).apply([key, row])

    return _scan(context, table, None, turn)


def _read_message(native: str, context: Context, key: Value | None = None) -> Value:
    world = symbolic_world_of(context)
    world.require_transaction(native)
    if key is None:
        world.terms.doubt("the whole data of the transaction")
        return world.terms.fresh(None)
    key, message = of_kind(world, key, "string"), world.scene.message
    alike = (entry for entry in message if entry[1] == native)
    if earlier := next((entry for entry in alike if world.search.decide(world.terms.equal(entry[0], key))), None):
        value = earlier[2]
    else:
        is_there = world.ignores_failure or world.search.choose(2) == 0
        value = world.terms.fresh(_MESSAGE_KINDS[native]) if is_there else None
        world.search.append(message, (key, native, value))
    if value is None:
        raise recoverable("the data of the transaction lacks a field")
    return value


def _chain_data(context: Context) -> Value:
    world = symbolic_world_of(context)
    world.require_transaction("chain-data")
    data = world.scene.chain_data
    if not data:
        data |= {name: world.terms.fresh_term(kind) for name, kind in _CHAIN_DATA.items()}
        world.search.on_leaving(data.clear)
        for name in ("block-height", "gas-limit", "gas-price"):
            world.search.state(world.terms.formula(data[name]) >= 0)
    return ObjectValue(data)


def _transaction_hash(context: Context) -> Value:
    world = symbolic_world_of(context)
    world.require_transaction("tx-hash")
    world.scene.hash = world.scene.hash or world.terms.fresh_term("string")
    return world.scene.hash


def pact_id(context: Context) -> Any:
    world = symbolic_world_of(context)
    world.require_transaction("pact-id")
    if world.transaction.pact is None:
        if world.scene.is_in_pact is None:
            world.scene.is_in_pact = world.search.choose(2) == 0
        if not world.scene.is_in_pact:
            raise Fault("no pact is running")
    return world.pact_id()


def _yield(context: Context, data: Value, target: Value | None = None) -> Value:
    world = symbolic_world_of(context)
    pact, fields = world.transaction.pact, of_kind(world, data, "object")
    if pact is None:
        raise Unsupported("`yield` is used outside a step")
    if target is not None and pact.has_rollback:
        raise Fault("a step with a rollback yields to another chain")
    chain = None if target is None else of_kind(world, target, "string")
    world.transaction.pact = pact._replace(yielded=Yielded(fields, chain))
    return data


def _resume(context: Context, body: Function) -> Any:
    world = symbolic_world_of(context)
    if context.step is None:
        raise Unsupported("`resume` is used outside a step")
    resumed = context.step.resumed
    if resumed is None:
        raise Fault("the step before has yielded nothing")
    if resumed.target is not None:
        _chain_data(context)
        if not world.holds(world.terms.equal(resumed.target, world.scene.chain_data["chain-id"])):
            raise Fault("what was yielded is for another chain")
    return _function(body).apply([resumed.data])


NATIVES: dict[str, Callable[..., Any]] = {
    "read": _read,
    "with-read": _with_read,
    "with-default-read": _with_default_read,
    **{name: partial(_write, name) for name in ("write", "insert", "update")},
    "keys": lambda context, table: _scan(context, table, Annotation("string"), None),
    "select": _select,
    "fold-db": _fold_db,
    **{name: partial(_read_message, name) for name in _MESSAGE_KINDS},
    "chain-data": _chain_data,
    "tx-hash": _transaction_hash,
    "pact-id": pact_id,
    "yield": _yield,
    "resume": _resume,
}
