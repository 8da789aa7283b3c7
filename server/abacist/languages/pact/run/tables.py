"""The natives that use tables."""

from typing import Any

from abacist.languages.pact.data.values import ListValue, ObjectValue, Value
from abacist.languages.pact.run.annotations import fits_fields
from abacist.languages.pact.run.capabilities import require_administration
from abacist.languages.pact.run.chain_values import Table, require_known
from abacist.languages.pact.run.machine import Access, Context, Function, as_bool, as_value, wrong_arguments
from abacist.languages.pact.run.registry import Registry, require_top_level, strings_of
from abacist.languages.pact.runtime.faults import GAP, Fault, recoverable, worded

NATIVES = Registry()

_WRITTEN = "Write succeeded"


def require_access(context: Context, needed: Access) -> None:
    if context.access < needed:
        raise _database_fault("Operation disallowed in read-only or sys-only mode")


def _database_fault(reason: str) -> Fault:
    return Fault(f"Error during database operation: {reason}", "DbOpFailure")


def _require_permission(context: Context, table: Table, is_write: bool) -> None:
    machine = context.machine
    if not is_write and machine.has_flag("AllowReadInLocal"):
        return
    require_administration(machine, table.module)
    if not machine.module(table.module).accepts(table.module_hash):
        raise Fault(f"Execution aborted, hash not blessed for module {table.module}: {table.module_hash.known()}")


def _rows(context: Context, table: Table, needed: Access) -> dict[str, ObjectValue]:
    require_access(context, needed)
    rows = context.machine.database.tables.get(table.stored_name)
    if rows is None:
        raise _database_fault(f"Table {table.stored_name} not found")
    return rows


def _scanned(context: Context, table: Table) -> tuple[list[str], dict[str, ObjectValue]]:
    """The keys in order, and the rows, which may change while they are gone through."""
    _require_permission(context, table, is_write=False)
    rows = _rows(context, table, Access.FULL)
    context.machine.budget.spend(len(rows))
    return sorted(rows), rows


def _only(columns: list[str], row: ObjectValue) -> ObjectValue:
    return ObjectValue({column: row.fields[column] for column in columns if column in row.fields})


def _rows_to_write(context: Context, table: Table, row: ObjectValue, is_whole: bool) -> dict[str, ObjectValue]:
    _require_permission(context, table, is_write=True)
    require_known([row])
    fields = table.schema.fields
    if not fits_fields(row, table.schema) or (is_whole and len(row.fields) != len(fields)):
        expected = ",".join(f'"{name}": {annotation or "*"}' for name, annotation in fields.items())
        raise Fault(f"Attempted insert failed due to schema mismatch. Expected: {{{expected}}}, received {worded(row)}")
    return _rows(context, table, Access.FULL)


@NATIVES.add("create-table", Table, has_effects=True)
def _create_table(context: Context, table: Table) -> Value:
    require_top_level(context, "create-table")
    _require_permission(context, table, is_write=True)
    require_access(context, Access.FULL)
    tables = context.machine.database.tables
    if table.stored_name in tables:
        raise _database_fault(f"Table {table.stored_name} already exists")
    tables[table.stored_name] = {}
    return "TableCreated"


@NATIVES.add("describe-table", Table)
def _describe_table(context: Context, table: Table) -> Value:
    require_top_level(context, "describe-table")
    return ObjectValue({"name": table.name, "module": table.module, "type": f"table{{{table.schema.name}}}"})


@NATIVES.add("read", Table, str, ListValue, counts=(2, 3))
def _read(context: Context, table: Table, key: str, written: ListValue | None = None) -> ObjectValue:
    _require_permission(context, table, is_write=False)
    columns = strings_of(written) if written else []
    row = _rows(context, table, Access.READ_ONLY).get(key)
    if row is None:
        raise recoverable(f"No value found in table {table.stored_name} for key: {key}")
    return _only(columns, row) if columns else row


@NATIVES.add("with-read", Table, str, Function)
def _with_read(context: Context, table: Table, key: str, body: Function) -> Value:
    return as_value(body.apply([_read(context, table, key)]))


@NATIVES.add("with-default-read", Table, str, ObjectValue, Function)
def _with_default_read(context: Context, table: Table, key: str, default: ObjectValue, body: Function) -> Value:
    _require_permission(context, table, is_write=False)
    return as_value(body.apply([_rows(context, table, Access.READ_ONLY).get(key, default)]))


@NATIVES.add("keys", Table)
def _keys(context: Context, table: Table) -> Value:
    return ListValue(_scanned(context, table)[0])


@NATIVES.add("select", Table, Function | ListValue, Function, counts=(2, 3))
def _select(context: Context, table: Table, *arguments: Any) -> Value:
    *written, test = arguments
    if not isinstance(test, Function) or not all(isinstance(item, ListValue) for item in written):
        raise wrong_arguments(GAP, [table, *arguments])
    columns = strings_of(written[0]) if written else None
    keys, rows = _scanned(context, table)
    chosen = [row for row in map(rows.__getitem__, keys) if as_bool(test.apply([row]))]
    return ListValue(chosen if columns is None else [_only(columns, row) for row in chosen])


@NATIVES.add("fold-db", Table, Function, Function)
def _fold_db(context: Context, table: Table, test: Function, convert: Function) -> Value:
    keys, rows = _scanned(context, table)
    entries = ([key, rows[key]] for key in keys)
    return ListValue([as_value(convert.apply(entry)) for entry in entries if as_bool(test.apply(entry))])


@NATIVES.add("write", Table, str, ObjectValue, has_effects=True)
def _write(context: Context, table: Table, key: str, row: ObjectValue) -> Value:
    _rows_to_write(context, table, row, is_whole=True)[key] = row
    return _WRITTEN


@NATIVES.add("insert", Table, str, ObjectValue, has_effects=True)
def _insert(context: Context, table: Table, key: str, row: ObjectValue) -> Value:
    rows = _rows_to_write(context, table, row, is_whole=True)
    if key in rows:
        raise _database_fault(f'Value already found while in Insert mode in table {table.stored_name} at key "{key}"')
    rows[key] = row
    return _WRITTEN


@NATIVES.add("update", Table, str, ObjectValue, has_effects=True)
def _update(context: Context, table: Table, key: str, changes: ObjectValue) -> Value:
    rows = _rows_to_write(context, table, changes, is_whole=False)
    if key not in rows:
        raise _database_fault(f"No row found during update in table {table.stored_name} at key {key}")
    rows[key] = ObjectValue(rows[key].fields | changes.fields)
    return _WRITTEN
