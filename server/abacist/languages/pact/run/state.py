"""All that running code can read or change. It is plain data, so that Python code can set a scene directly."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from types import MappingProxyType
from typing import Any, NamedTuple

from abacist.languages.pact.data.decimals import Fixed
from abacist.languages.pact.data.times import Time
from abacist.languages.pact.data.values import ObjectValue, Value
from abacist.languages.pact.run.annotations import Annotation, Schema
from abacist.languages.pact.run.chain_values import Capability, Guard, Keyset, ModuleHash
from abacist.languages.pact.runtime.encodings import hash_value
from abacist.semantics.files import Unit
from abacist.syntax.tree import Node

Frame = list[Any]
"""The locals of one call, after its `Context`."""

Code = Callable[[Frame], Any]
"""A compiled expression. It gives a value or a function."""

Parameters = Sequence[tuple[str, Annotation | None]]

SCRIPT_MODULE = "#repl"  # It has the definitions at the top level of scripts.


class Module:
    """One version of a module or an interface."""

    def __init__(self, name: str, is_interface: bool = False) -> None:
        self.name = name  # With its namespace.
        self.is_interface = is_interface
        self.hash = ModuleHash()
        self.units: Sequence[Unit] = ()
        self.definitions: dict[str, Definition] = {}
        self.governance: Definition | str = ""  # A capability, or the name of a keyset.
        self.interfaces: list[str] = []
        self.blessed: set[str] = set()  # The hashes of earlier versions whose code may still use its tables.
        self.transaction_hash = ""
        self.meanings: dict[Node, Definition | Module] = {}  # Of the names in it that are no locals or natives.

    def accepts(self, version: ModuleHash) -> bool:
        """Whether that is this version, or one that it blesses."""
        return version is self.hash or version.known() in (self.hash.known(), *self.blessed)


class Step(NamedTuple):
    action: Code
    rollback: Code | None


class Definition:
    """A member of a module. It is made empty, so that others can refer to it, and is then compiled."""

    def __init__(self, kind: str, name: str, module: Module, unit: Unit) -> None:
        self.kind = kind
        self.name = name
        self.full_name = f"{module.name}.{name}"
        self.module = module
        self.unit = unit
        self.parameters: Parameters = ()
        self.result: Annotation | None = None
        self.body: Code | None = None  # None in an interface.
        self.blank_locals: Sequence[None] = ()  # One for each local that is no parameter.
        self.has_effects = False  # Whether its own text may change the state.
        self.callees: list[Definition] = []
        self.value: Value | None = None  # Of a constant or a table.
        self.schema: Schema | None = None  # Of a schema or a table.
        self.steps: Sequence[Step] = ()
        self.management = ""  # `@managed` or `@event`, if it has one.
        self.managed_index: int | None = None  # The position of the parameter that its manager limits.
        self.manager: Definition | None = None

    def name_with_hash(self) -> str:
        """As some of Pact's messages give it."""
        return f"{self.full_name}.{{{self.module.hash.wording()}}}"


class Namespace(NamedTuple):
    name: str
    user: Guard
    admin: Guard


class Yielded(NamedTuple):
    data: ObjectValue
    # For a yield to another chain: that chain, the hash of the module that yields, and the chain that it is on.
    target: str | None = None
    module_hash: ModuleHash | None = None
    source: str | None = None


class StepRequest(NamedTuple):
    pact_id: str
    step: int
    is_rollback: bool = False
    resumed: Yielded | None = None


class Pact(NamedTuple):
    """A `defpact` that has begun."""

    id: str
    function: str
    arguments: Sequence[Value]
    step: int
    step_count: int
    has_rollback: bool
    yielded: Yielded | None = None
    nested: Mapping[str, Pact] = MappingProxyType({})


class Database:
    """What lasts from one transaction to the next."""

    def __init__(self) -> None:
        self.tables: dict[str, dict[str, ObjectValue]] = {}  # By `Table.stored_name`, and then by key.
        self.keysets: dict[str, Keyset] = {}
        self.namespaces: dict[str, Namespace] = {}
        self.modules: dict[str, Module] = {}
        self.pacts: dict[str, Pact | None] = {}  # None for one that is complete.

    def copy(self) -> Database:
        other = Database()
        other.tables = {name: rows.copy() for name, rows in self.tables.items()}
        other.keysets, other.namespaces = self.keysets.copy(), self.namespaces.copy()
        other.modules, other.pacts = self.modules.copy(), self.pacts.copy()
        return other

    def size(self) -> int:
        rows = sum(map(len, self.tables.values()))
        return rows + len(self.keysets) + len(self.namespaces) + len(self.modules) + len(self.pacts)


class Environment:
    """What comes with a transaction. A script sets it with the `env-` natives, and it lasts until it is set again."""

    def __init__(self) -> None:
        self.data: Value = ObjectValue({})
        self.signers: dict[str, frozenset[Capability]] = {}  # A key with no capabilities signs for everything.
        self.verifiers: dict[str, frozenset[Capability]] = {}
        self.hash = hash_value("")
        self.chain_data: dict[str, Value] = {
            **dict.fromkeys(("chain-id", "sender", "prev-block-hash"), ""),
            **dict.fromkeys(("block-height", "gas-limit"), 0),
            "block-time": Time(0),
            "gas-price": Fixed(0),
        }
        self.flags: frozenset[str] = frozenset()
        self.allows_root = True  # Whether a module may be installed outside any namespace.
        self.namespace_policy: str | None = None  # The function that allows a new namespace.
        self.gas_limit: int | None = None  # With no limit, Pact charges no gas under either of its models.


class Allowance(NamedTuple):
    """An installed managed capability."""

    installed: Capability
    left: Value | None  # What its manager last gave. With no manager: True until it is used, and then None.


class Grants(NamedTuple):
    """The state of capabilities. A failure that is caught restores it."""

    # For each capability that is acquired, the innermost last: it, and then those that it composed.
    acquired: tuple[tuple[Capability, ...], ...] = ()
    being_tested: tuple[Capability, ...] = ()  # Their bodies are running.
    allowances: Mapping[Capability, Allowance] = MappingProxyType({})  # The key lacks the managed argument.
    administered: frozenset[str] = frozenset()  # The names of modules.
    code_has_installed: bool = False  # Keys that sign for everything then no longer count.

    def has(self, capability: Capability) -> bool:
        return any(capability in group for group in self.acquired)


class Event(NamedTuple):
    name: str
    arguments: Sequence[Value]
    module_hash: ModuleHash


class Transaction:
    """What the end of a transaction clears, and what a failure inside a test restores.

    Its fields are replaced and never changed in place, so that a shallow copy saves it.
    """

    def __init__(self) -> None:
        self.grants = Grants()
        self.events: tuple[Event, ...] = ()
        self.pact: Pact | None = None
        self.namespace: Namespace | None = None
        self.names: Mapping[str, Definition] = {}  # Those in scope at the top level.
        self.script_definitions: Mapping[str, Definition] = {}
        self.loaded: frozenset[Module] = frozenset()  # Those that were read from the database or installed.

    def copy(self) -> Transaction:
        return copy(self)
