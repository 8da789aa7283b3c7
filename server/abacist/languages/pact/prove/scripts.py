"""Writes a replay as a `.repl` script, which sets the scene, makes the call and expects the claim to be broken."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from abacist.languages.pact.data.values import ChainValue, ListValue, ObjectValue, Value, source_of, write
from abacist.languages.pact.library.builtins import natives
from abacist.languages.pact.library.dialects import PROPERTY as PROPERTY_DIALECT
from abacist.languages.pact.prove.breaches import Goal, broken_rows
from abacist.languages.pact.prove.claims import INVARIANT, PROPERTY, modules_in_sight
from abacist.languages.pact.prove.propositions import Evaluation
from abacist.languages.pact.prove.replay import RealScene, RealWorld
from abacist.languages.pact.prove.runs import Run, Stretch, Write
from abacist.languages.pact.run.chain_values import Keyset, Table
from abacist.languages.pact.run.state import Module
from abacist.semantics.constants import Failure, Undecided, Unsupported
from abacist.syntax.tree import Node

_SETUP_KEY = "setup-key"
_READ_KEYSET = re.compile(r"""^[^;\n]*\(read-keyset\s+["']([\w.-]+)""", re.MULTILINE)


def script_of(world: RealWorld, run: Run, goal: Goal) -> str | None:
    """None if no script can set the scene. The caller runs the script before it shows it."""
    scene: RealScene = run.records[0].scene
    if len(run.records) > 1 or scene.is_in_pact:
        return None
    try:
        writer = _Writer(world, run, goal, scene)
        return "".join(f"{line}\n" for line in writer.lines())
    except Undecided:
        return None


def _table_name(table: Table) -> str:
    return f"{table.module}.{table.name}"


def _object(fields: Mapping[str, str]) -> str:
    return f"{{{', '.join(f'{write(key)}: {text}' for key, text in fields.items())}}}"


class _Writer:
    def __init__(self, world: RealWorld, run: Run, goal: Goal, scene: RealScene) -> None:
        self._world = world
        self._run = run
        self._goal = goal
        self._scene = scene
        self._keys = {_SETUP_KEY: _SETUP_KEY}  # For each keyset in the data, its one key.

    def literal(self, value: Value, is_data: bool = False) -> str:
        if isinstance(value, Keyset):
            key = self._keys[value.keys[0]] = value.keys[0]
            return f'{{"keys": [{write(key)}], "pred": "keys-all"}}' if is_data else f"(read-keyset {write(key)})"
        if isinstance(value, Table):
            return _table_name(value)
        if isinstance(value, ListValue):
            return f"[{' '.join(self.literal(item, is_data) for item in value.items)}]"
        if isinstance(value, ObjectValue):
            return _object({key: self.literal(field, is_data) for key, field in value.fields.items()})
        text = None if isinstance(value, ChainValue) else source_of(value)
        if text is None:
            raise Unsupported("a value has no literal")
        return text

    def lines(self) -> Iterator[str]:
        modules, scene = self._modules(), self._scene
        # These come first, since they settle which keysets the data must have.
        setup, test = list(self._setup(modules)), list(self._test())
        data = {key: self.literal(value, is_data=True) for key, value in scene.data.items()}
        keysets = {name: f"[{write(key)}]" for name, key in self._keys.items()}
        asked = [name for module in modules for name in _READ_KEYSET.findall(module.units[0].file.text)]
        yield "; The scene: keysets, modules and rows."
        yield "(begin-tx)"
        yield f"(env-data {_object(dict.fromkeys(asked, keysets[_SETUP_KEY]) | keysets)})"
        yield f'(env-sigs [{{"key": {write(_SETUP_KEY)}, "caps": []}}])'
        yield from setup
        yield "(commit-tx)"
        yield ""
        yield "; The call. The script is given the right to read the tables afterwards."
        yield "(begin-tx)"
        yield f"(env-data {_object(keysets | data)})"
        signers = [
            f'{{"key": {write(key)}, "caps": [{" ".join(sorted(item.call_text(self.literal) for item in scope))}]}}'
            for key, scope in scene.signers.items()
        ]
        yield f"(env-sigs [{' '.join(signers)}])"
        if scene.chain_data:
            yield f"(env-chain-data {self.literal(ObjectValue(scene.chain_data))})"
        yield from (f"(env-module-admin {module.name})" for module in modules if not module.is_interface)
        yield from test

    def _modules(self) -> list[Module]:
        """Those that the run used, and their imports. A module comes after those that it imports."""
        program, ordered = self._world.program, dict[Module, None]()
        seen: set[Module] = set()

        def visit(module: Module) -> None:
            if module not in seen:
                seen.add(module)
                for other in modules_in_sight(module.units[0]):
                    visit(program.module(other.header))
                ordered[module] = None

        own = self._run.definition.module
        for module in [*(other for other in list(program.modules.values())[::-1] if other is not own), own]:
            visit(module)
        return list(ordered)

    def _setup(self, modules: Sequence[Module]) -> Iterator[str]:
        keyset, here = f"(read-keyset {write(_SETUP_KEY)})", self._run.definition.unit.file.path
        for namespace in dict.fromkeys(module.name.partition(".")[0] for module in modules if "." in module.name):
            yield f"(define-namespace {write(namespace)} {keyset} {keyset})"
        names = (module.governance for module in modules if isinstance(module.governance, str) and module.governance)
        yield from (f"(define-keyset {self.literal(name)} {keyset})" for name in dict.fromkeys(names))
        for file in dict.fromkeys(module.units[0].file for module in modules):
            if file.is_built_in or file.path is None or here is None:
                raise Unsupported("a module is not in the project")
            yield f"(load {self.literal(Path(os.path.relpath(file.path, here.parent)).as_posix())})"
        for module in modules:
            for table in self._world.program.tables_of(module):
                made = rf"^[^;\n]*\(create-table\s+(?:\S+\.)?{re.escape(table.name)}\s*\)"
                if not re.search(made, module.units[0].file.text, re.MULTILINE):
                    yield f"(create-table {_table_name(table)})"
        for name, value in self._scene.keysets.items():
            yield f"(define-keyset {self.literal(name)} {self.literal(value)})"
        for (stored_name, key), row in self._scene.rows.items():
            stored = self._world.program.tables[stored_name]
            yield f"(write {stored.full_name} {self.literal(key)} {self.literal(row)})"

    def _test(self) -> Iterator[str]:
        run, statement = self._run, self._goal.statement
        call = f"({' '.join([run.definition.full_name, *map(self.literal, run.arguments)])})"
        title = self.literal(f"this breaks {statement.text}")
        if run.failure:
            yield f"(expect-failure {title}\n  {call})"
        elif claim := self._retold():
            yield f"(expect {title}\n  false\n  (let ((result {call}))\n    {claim}))"
        elif run.result is None or isinstance(run.result, ChainValue):
            yield f"(expect {title}\n  true\n  (let ((result {call})) true))"
        else:
            yield f"(expect {title}\n  {self.literal(run.result)}\n  {call})"

    def _retold(self) -> str | None:
        """The claim as code. None if it is broken by the mere success of this call in this scene."""
        world, run, statement = self._world, self._run, self._goal.statement
        record = run.records[0]
        retelling = _Retelling(
            world, world.program, run.definition.module, [Stretch(record, 0, len(record.events))], run.result
        )
        retelling.writer = self
        if statement.kind == INVARIANT:
            last = next(broken_rows(world, world.program, statement, run))
            row = f"(read {_table_name(last.table)} {self.literal(last.key)})"
            names: Mapping[str, Value] = last.new.fields
            retelling.sources = {name: f"(at {write(name)} {row})" for name in names}
        elif statement.kind == PROPERTY and run.definition.unit is self._goal.function:
            names = {name: value for (name, _), value in zip(run.definition.parameters, run.arguments, strict=True)}
            retelling.sources = {"result": "result"}
        else:
            return None
        retelling.texts = [[]]
        try:
            retelling.holds(statement, names)
        except (Failure, Undecided):
            return None
        return None if retelling.texts[0][0] == "false" else retelling.texts[0][0]


class _Retelling(Evaluation):
    """Writes each part of a claim as code while it is evaluated. What code cannot ask is written as its value."""

    writer: _Writer
    sources: Mapping[str, str]  # The code for the names whose values the script finds out.
    texts: list[list[str]]  # For each part that is being evaluated, the code of its finished parts.

    def _value(self, node: Node, names: Mapping[str, Any]) -> Any:
        self.texts.append([])
        value = super()._value(node, names)
        parts = self.texts.pop()
        self.texts[-1].append(self._code(node, names, parts) or self._summary(node, value, parts))
        return value

    def _summary(self, node: Node, value: Any, parts: Sequence[str]) -> str:
        """A value for which a quantifier fails or passes is the last one that it tried."""
        word = node.children[0].text if node.children else ""
        if parts and (word, value) in (("forall", False), ("exists", True)):
            return parts[-1]
        return self.writer.literal(value)

    def _code(self, node: Node, names: Mapping[str, Any], parts: Sequence[str]) -> str | None:
        if node.kind == "NAME":
            return self.sources.get(node.text) or (parts[-1] if parts else None)
        word = node.children[0].text if node.kind == "parentheses" else ""
        if word in ("", "forall", "exists", "and?", "or?"):
            return None
        if word == "when":
            return f"(not {parts[0]})" if len(parts) == 1 else f"(or (not {parts[0]}) {parts[1]})"
        if word in ("and", "or"):
            return parts[0] if len(parts) == 1 else f"({word} {' '.join(parts)})"
        if word not in natives(PROPERTY_DIALECT):
            return parts[-1]  # The body of a `defproperty`.
        if word in ("column-delta", "cell-delta"):
            return self._delta_code(*(Evaluation._value(self, part, names) for part in node.children[1:]))
        if word == "read":
            return f"(read {parts[0]} {parts[1]})" if parts[2] == '"after"' else None
        return f"({' '.join([word, *parts])})" if word in self._program.natives else None

    def _delta_code(self, table: Table, column: str, key: Value | None = None) -> str | None:
        firsts: dict[Value, Write] = {}
        for event in self._writes(table):
            if key is None or event.key == key:
                firsts.setdefault(event.key, event)
        total = None
        for event in firsts.values():
            change = f"(at {write(column)} (read {_table_name(table)} {self.writer.literal(event.key)}))"
            if old := event.old():
                change = f"(- {change} {self.writer.literal(old.fields[column])})"
            total = f"(+ {total} {change})" if total else change
        return total
