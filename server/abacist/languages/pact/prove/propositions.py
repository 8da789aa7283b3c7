"""Evaluates a claim about a run. The same code serves unknown values and real ones."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from abacist.languages.pact.check.properties import binders_of
from abacist.languages.pact.data.decimals import Fixed
from abacist.languages.pact.data.values import ListValue, ObjectValue, Value, is_value, read_number, type_of
from abacist.languages.pact.library.builtins import CONSTANTS, natives
from abacist.languages.pact.library.dialects import PROPERTY
from abacist.languages.pact.names.lookup import Namespace
from abacist.languages.pact.prove.claims import Statement, forms_of, modules_in_sight
from abacist.languages.pact.prove.program import Program, find_unit, place_of
from abacist.languages.pact.prove.runs import Event, Obstacle, Passed, Read, Skipped, Stretch, World, Write
from abacist.languages.pact.run.annotations import Annotation
from abacist.languages.pact.run.chain_values import Table
from abacist.languages.pact.run.machine import Context
from abacist.languages.pact.run.state import Module
from abacist.languages.pact.runtime.faults import WRONG_ARGUMENTS
from abacist.languages.pact.syntax.lexer import string_of
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.semantics.constants import Failure, Unsupported
from abacist.semantics.files import Unit
from abacist.syntax.tree import Node
from abacist.text.wording import quoted

_Names = Mapping[str, Any]
_MAX_DEPTH = 50  # Of properties that use properties.
_SIMPLE_TYPES = ("integer", "decimal", "string", "time")
# For each operator that takes a key and tells apart only the keys that a run uses, the position of the key.
_KEY_POSITIONS = {"cell-delta": 3, "row-enforced": 3} | dict.fromkeys(
    ("row-read", "row-written", "row-read-count", "row-write-count", "row-exists", "read"), 2
)


class Evaluation:
    """`stretches` are what the claim is about. `unseen` is raised if the claim asks what the run did."""

    def __init__(
        self,
        world: World,
        program: Program,
        module: Module,
        stretches: Sequence[Stretch] = (),
        result: Value | None = None,
        unseen: Unsupported | None = None,
    ) -> None:
        self._world = world
        self._program = program
        self._module = module
        self._stretches = stretches
        self._result = result
        self._unseen = unseen
        self._units: list[Unit] = []  # That of the claim, and those of the properties that are being evaluated.
        self._outermost: _Names = {}

    def holds(self, statement: Statement, names: _Names) -> bool:
        """Raises a Failure if the claim cannot be evaluated."""
        self._units, self._outermost = [statement.unit], names
        return self._test(statement.form.children[1], names)

    def _obstacle(self, node: Node, reason: str) -> Obstacle:
        return Obstacle(reason, place_of(self._units[-1], node))

    def _decided(self, value: Any) -> bool:
        found = self._world.as_test(value, "claim", None)
        if not isinstance(found, bool):
            raise Unsupported("a part of the claim is not a bool")
        return found

    def _test(self, node: Node, names: _Names) -> bool:
        return self._decided(self._value(node, names))

    def _same(self, left: Value, right: Value) -> bool:
        return left is right or self._decided(self._world.operate("=", [left, right]))

    def _value(self, node: Node, names: _Names) -> Any:
        kind = node.kind
        if kind in STRINGS:
            return string_of(node)
        if kind in ("true", "false"):
            return kind == "true"
        if kind in ("INTEGER", "DECIMAL") and is_value(number := read_number("".join(node.text.split()))):
            return number
        if kind in ("NAME", "QUALIFIED"):
            return self._name(node, names)
        if kind == "brackets":
            return ListValue([self._value(item, names) for item in node.children if item.kind != ","])
        if kind == "braces" and all(key.kind in STRINGS for key in node.children[::4]):
            pairs = zip(node.children[::4], node.children[2::4], strict=False)
            return ObjectValue({string_of(key): self._value(item, names) for key, item in pairs})
        if kind == "parentheses" and node.children:
            return self._call(node, names)
        raise self._obstacle(node, "this part of the claim means nothing")

    def _name(self, node: Node, names: _Names) -> Any:
        name = node.text
        if name in names:
            return names[name]
        if name in ("result", "success", "abort"):
            self._require_seen()
            if name == "result" and self._result is None:
                raise self._obstacle(node, "a pact has no `result`")
            return self._result if name == "result" else name == "success"
        if name == "governance-passes":
            if not isinstance(self._module.governance, str):
                raise self._obstacle(node, "`governance-passes` is modelled only where a keyset governs the module")
            return self._authorized_by(self._module.governance)
        if defined := self._defined(name):
            return self._expand(node, defined, [])
        if (unit := find_unit(Namespace(self._units[-1]), node)) and unit.tree.kind in ("defconst", "deftable"):
            return self._program.operand(unit, Context(self._world))
        if name in CONSTANTS:
            return CONSTANTS[name][1]
        raise self._obstacle(node, f"{quoted(name)} means nothing in this function")

    def _defined(self, name: str) -> Statement | None:
        for module in modules_in_sight(self._units[-1]):
            for statement in forms_of(module.header):
                parts = statement.form.children
                if statement.kind == "defproperty" and len(parts) in (3, 4) and parts[1].text == name:
                    return statement
        return None

    def _expand(self, node: Node, defined: Statement, arguments: Sequence[Any]) -> Any:
        parts = defined.form.children
        parameters = [binder.name.text for binder in binders_of(parts[2])] if len(parts) == 4 else []
        if len(parameters) != len(arguments) or len(self._units) > _MAX_DEPTH:
            raise self._obstacle(node, "a property is given the wrong number of arguments, or uses itself")
        self._units.append(defined.unit)
        try:
            return self._value(parts[-1], {**self._outermost, **dict(zip(parameters, arguments, strict=True))})
        finally:
            self._units.pop()

    def _call(self, node: Node, names: _Names, extra: Sequence[Value] = ()) -> Any:
        head, *parts = node.children
        name = head.text
        if name in ("forall", "exists") and len(parts) == 2:
            binders = [(binder.name.text, binder.type) for binder in binders_of(parts[0])]
            # There is a value that passes if not all values fail.
            wanted = name == "forall"
            return self._for_all(binders, parts[1], names, wanted) == wanted
        if name in ("and", "or", "when") and len(parts) == 2:
            first = self._test(parts[0], names)
            if first == (name == "or"):
                return name != "and"
            return self._test(parts[1], names)
        if name in ("and?", "or?") and len(parts) == 3 and all(part.children for part in parts[:2]):
            subject = self._value(parts[2], names)
            answers = (self._decided(self._call(part, names, [subject])) for part in parts[:2])
            return all(answers) if name == "and?" else any(answers)
        arguments = [*(self._value(part, names) for part in parts), *extra]
        self._world.place = place_of(self._units[-1], node)
        operator = natives(PROPERTY).get(name)
        if operator is None and (defined := self._defined(name)):
            return self._expand(node, defined, arguments)
        if operator is None or len(arguments) not in operator.counts:
            raise self._obstacle(node, f"{quoted(name or 'this')} is no operator or property with these arguments")
        if name in _OPERATORS:
            if name != "authorized-by" and not isinstance(arguments[0], Table):
                raise self._obstacle(node, f"{quoted(name)} is not given a table")
            return _OPERATORS[name](self, *arguments)
        if name not in self._program.natives:
            raise self._obstacle(node, f"{quoted(name)} is not modelled")
        if name in ("=", "!=") and isinstance(arguments[0], Table):
            return (arguments[0] is arguments[1]) == (name == "=")
        try:
            return self._world.operate(name, arguments)
        except Failure as failure:
            if failure.name == WRONG_ARGUMENTS:
                raise self._obstacle(node, f"the claim has a fault: {failure.message}") from None
            raise

    def _for_all(self, binders: Sequence[tuple[str, Node]], body: Node, names: _Names, wanted: bool) -> bool:
        """Whether the body has the wanted value for all values of the names."""
        if not binders:
            return self._test(body, names) == wanted
        name, written = binders[0]

        def test(value: Any) -> bool:
            return self._for_all(binders[1:], body, {**names, name: value}, wanted)

        if written.text == "bool":
            return test(True) and test(False)
        if written.text == "table":
            return all(map(test, self._program.tables_of(self._module)))
        if written.kind == "parentheses" and len(written.children) == 2:
            table = self._value(written.children[1], names)
            if isinstance(table, Table):
                return all(map(test, table.schema.fields))
        if written.text not in _SIMPLE_TYPES:
            raise self._obstacle(written or body, "a claim about all values of this type is not modelled")
        known = [value for value in self._known_values(body, names) if type_of(value).kind == written.text]
        known = list({id(value): value for value in known}.values())
        are_all = written.text == "string" and len(binders) == 1 and self._is_only_compared(name, body, names)
        return self._world.holds_for_all(Annotation(written.text), test, known, are_all)

    def _known_values(self, body: Node, names: _Names) -> Iterator[Value]:
        events = [event for stretch in self._stretches for event in stretch.record.events]
        yield from (event.key for event in events if isinstance(event, Read | Write) and event.key is not None)
        for node in body.walk():
            if node.text in names and node.kind == "NAME":
                yield names[node.text]
            elif node.kind in ("INTEGER", "DECIMAL"):
                yield self._value(node, names)
            elif node.text == "result" and self._result is not None:
                yield self._result
            elif node.children and node.children[0].text in ("=", "!="):
                yield from (string_of(part) for part in node.children if part.kind in STRINGS)

    def _is_only_compared(self, name: str, body: Node, names: _Names) -> bool:
        """Whether a name is used only as a key, or is compared with values that `_known_values` gives."""
        for node in body.walk():
            parts = node.children
            for position in (index for index, part in enumerate(parts) if part.kind == "NAME" and part.text == name):
                is_plain = all(part.kind in STRINGS or part.text in (name, *names) for part in parts[1:])
                if _KEY_POSITIONS.get(parts[0].text) != position and not (parts[0].text in ("=", "!=") and is_plain):
                    return False
        return True

    def _require_seen(self) -> None:
        if self._unseen:
            raise self._unseen

    def _events(self) -> list[Event]:
        self._require_seen()
        return [event for record, start, end in self._stretches for event in record.events[start:end]]

    def _all_events(self) -> list[Event]:
        """For a claim that would be wrong if a turn of a loop were left out."""
        events = self._events()
        for event in events:
            if isinstance(event, Skipped):
                raise Obstacle("the claim is about what a loop over a list of unknown length does", event.place)
        return events

    def _reads(self, table: Table) -> list[Read]:
        return [event for event in self._all_events() if isinstance(event, Read) and event.table is table]

    def _writes(self, table: Table) -> list[Write]:
        return [event for event in self._events() if isinstance(event, Write) and event.table is table]

    def _read_count(self, table: Table, key: Value) -> int:
        keys = [event.key for event in self._reads(table)]
        if any(read is None for read in keys):
            raise Unsupported("the claim is about the rows that a scan of a table reads")
        return sum(self._same(read, key) for read in keys if read is not None)

    def _write_count(self, table: Table, key: Value) -> int:
        return sum(self._same(event.key, key) for event in self._writes(table))

    def _names_column(self, events: Sequence[Read | Write], column: Value) -> bool:
        return any(self._same(name, column) for event in events for name in sorted(event.columns))

    def _row(self, table: Table, key: Value, moment: Value) -> tuple[bool, ObjectValue | None]:
        if moment not in ("before", "after") or not self._stretches:
            raise Unsupported("a row is read neither `'before` nor `'after`")
        if moment == "after":
            self._require_seen()
        record, start, end = self._stretches[0 if moment == "before" else -1]
        for event in reversed(record.events[: start if moment == "before" else end]):
            if isinstance(event, Write) and event.table is table and self._same(event.key, key):
                return True, event.new
        return self._world.first_row(record, table, key)

    def _read(self, table: Table, key: Value, moment: Value = "") -> Value:
        _, row = self._row(table, key, moment)
        if row is None:
            raise Unsupported("the claim reads a row that is missing")
        return row

    def _delta(self, table: Table, column: Value, key: Value | None = None) -> Value:
        annotation = table.schema.fields.get(column) if isinstance(column, str) else None
        if not isinstance(column, str) or annotation is None or annotation.kind not in ("integer", "decimal"):
            raise Unsupported("the claim takes the change of a column that is not declared as a number")
        total: Value = 0 if annotation.kind == "integer" else Fixed(0)
        for event in self._writes(table):
            if column in event.columns and (key is None or self._same(event.key, key)):
                total = self._world.operate("+", [total, event.new.fields[column]])
                if old := event.old():
                    total = self._world.operate("-", [total, old.fields[column]])
        return total

    def _row_enforced(self, table: Table, column: Value, key: Value) -> bool:
        """The guard must be the very value that the cell held, and not only one that is equal to it."""
        self._require_seen()
        for record, start, end in self._stretches:
            passed = [event.guard for event in record.events[start:end] if isinstance(event, Passed)]
            for event in record.events[:end] if passed else ():
                if isinstance(event, Read) and event.table is table and event.key is not None:
                    is_there, row = self._world.first_row(record, table, event.key)
                    cells = row.fields.items() if is_there and row else ()
                    enforced = [name for name, cell in cells if any(cell is guard for guard in passed)]
                    if any(self._same(name, column) for name in enforced) and self._same(event.key, key):
                        return True
        self._all_events()
        return False

    def _authorized_by(self, name: Value) -> Value:
        if len(self._stretches) != 1:
            raise Unsupported("each step of a pact has signers of its own")
        return self._world.is_authorized(self._stretches[0].record, name)


_OPERATORS: dict[str, Callable[..., Any]] = {
    "authorized-by": Evaluation._authorized_by,
    "row-enforced": Evaluation._row_enforced,
    "read": Evaluation._read,
    "row-exists": lambda self, table, key, moment: self._row(table, key, moment)[0],
    "cell-delta": Evaluation._delta,
    "column-delta": Evaluation._delta,
    "table-read": lambda self, table: bool(self._reads(table)),
    "table-written": lambda self, table: bool(self._writes(table)),
    "column-read": lambda self, table, column: self._names_column(self._reads(table), column),
    "column-written": lambda self, table, column: self._names_column(self._writes(table), column),
    "row-read-count": Evaluation._read_count,
    "row-write-count": Evaluation._write_count,
    "row-read": lambda self, table, key: self._read_count(table, key) > 0,
    "row-written": lambda self, table, key: self._write_count(table, key) > 0,
}
