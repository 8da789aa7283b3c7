"""Finds a managed capability that one transaction installs twice. Pact 4 allows that, and Pact 5 fails.

Two capabilities count as the same if their arguments are written alike, apart from the managed one.
"""

from bisect import bisect_left
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from abacist.languages.pact.check.inference import check
from abacist.languages.pact.library.natives import Native
from abacist.languages.pact.library.traits import Role
from abacist.languages.pact.lint.uses import Uses
from abacist.languages.pact.names.declarations import signature_of
from abacist.languages.pact.names.lookup import kind_of
from abacist.languages.pact.names.modules import SCRIPT_FORMS
from abacist.languages.pact.syntax.definitions import SCRIPT, Declaration
from abacist.languages.pact.syntax.lexer import STEP_KEYWORDS, parts_of, string_of
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.semantics.files import Unit
from abacist.semantics.queries import query
from abacist.semantics.symbols import Symbol
from abacist.syntax.tree import Node
from abacist.text.wording import quoted

_MAX_INSTALLS = 50  # Of one definition. Functions that each call the next one twice have exponentially many.
_MAX_TERM = 60  # The same holds for the length of an argument that is passed on.
_TWICE = "install it once, for the sum of the amounts"


@dataclass(frozen=True)
class _Parameter:
    position: int


@dataclass(frozen=True)
class _Local:
    """A name that a `let`, a lambda or a binding gives. Its value is not known, and differs from call to call."""

    start: int


_Term = tuple[Hashable, ...]
"""The tokens of an expression, with names resolved."""


class _Install(NamedTuple):
    capability: Symbol
    terms: tuple[_Term, ...]  # Its name, which may hold a module reference, and then its arguments.


class _Effect(NamedTuple):
    """What a definition or a top-level form does, as far as other units can tell."""

    installs: frozenset[_Install] = frozenset()
    signed: frozenset[_Install] | None = None  # None if it leaves the signers as they are.
    ends_transaction: bool = False


def repeated_installs(uses: Uses) -> Iterator[tuple[Node, str, str]]:
    """Each call that installs a capability again, with a message and its help."""
    unit, walk = uses.facts.unit, _Walk(uses)
    yield from walk.repeats
    if unit.tree.kind != SCRIPT or not walk.installed:
        return
    installed, signed = _in_force_before(unit)
    for install, call in walk.installed.items():
        name = quoted(install.capability.key)
        if install in installed:
            yield call, f"in Pact 5, this fails because the transaction has already installed {name}", _TWICE
        elif install in signed:
            yield call, f"in Pact 5, installing {name} fails because a signer has it too", "sign for it or install it"


def _in_force_before(unit: Unit) -> tuple[set[_Install], frozenset[_Install]]:
    """What the earlier forms of a script have installed in this transaction, and what its signers have."""
    forms = unit.file.find(SCRIPT_FORMS, "")
    installed: set[_Install] = set()
    signed, is_same_transaction = None, True
    for place in reversed(range(bisect_left(forms, True, key=lambda form: not form.precedes(unit)))):
        effect = _effect_of(forms[place])
        is_same_transaction = is_same_transaction and not effect.ends_transaction
        if is_same_transaction:
            installed |= effect.installs
        if signed is None:
            signed = effect.signed
        if signed is not None and not is_same_transaction:
            break
    return installed, signed or frozenset()


@query(on_cycle=_Effect())
def _effect_of(unit: Unit) -> _Effect:
    if unit.broken:
        return _Effect()
    walk = _Walk(Uses(check(unit)))
    shared = [install for install in walk.installed if not _locals_in(install)]
    return _Effect(frozenset(shared[:_MAX_INSTALLS]), walk.signed, walk.ends_transaction)


def _locals_in(install: _Install) -> list[_Local]:
    return [token for term in install.terms for token in term if isinstance(token, _Local)]


class _Walk:
    """Goes through one unit in the order in which it runs."""

    def __init__(self, uses: Uses) -> None:
        self.installed: dict[_Install, Node] = {}  # With the call that first installs each.
        self.repeats: list[tuple[Node, str, str]] = []
        self.signed: frozenset[_Install] | None = None
        self.ends_transaction = False
        self._uses = uses
        tree = uses.facts.unit.tree
        parameters = tree.parameters.children if isinstance(tree, Declaration) else ()
        self._positions: Mapping[int, int] = {item.start: position for position, item in enumerate(parameters)}
        for node in tree.body if isinstance(tree, Declaration) else ():
            self._visit(node)

    def _visit(self, node: Node) -> None:
        native = self._uses.native_of(node)
        if native:
            self._visit_native(native, node)
        elif node.kind in STEP_KEYWORDS:
            for part in node.children:  # A step and its rollback are each a transaction.
                self.installed = {}
                self._visit(part)
        else:
            for child in node.children:
                self._visit(child)
            if node.kind == "call":
                self._call_definition(node)

    def _visit_native(self, native: Native, call: Node) -> None:
        traits, arguments = native.traits, call.children[1:]
        if traits.expects_failure:
            return
        if traits.chooses_one:
            self._visit_choices(call)
            return
        before = set(self.installed) if traits.loops_over else set()
        for argument in arguments:
            self._visit(argument)
        if traits.loops_over:
            self._check_loop(native, call, before)
        elif traits.installs_capability and arguments and (install := self._applied(arguments[0])):
            self._install(install, call)
        elif traits.sets_signers:
            self.signed = frozenset(filter(None, map(self._applied, call.walk())))
        elif traits.role in (Role.BEGINS_TRANSACTION, Role.ENDS_TRANSACTION):
            self.installed, self.ends_transaction = {}, True

    def _visit_choices(self, call: Node) -> None:
        """No branch follows another. What comes after the call may follow any of them."""
        before, after = self.installed, dict(self.installed)
        for argument in call.children[1:]:
            for branch in argument.children if argument.kind == "list" else [argument]:
                self.installed = dict(before)
                self._visit(branch)
                after = self.installed | after
        self.installed = after

    def _check_loop(self, native: Native, call: Node, before: set[_Install]) -> None:
        """An install in the loop's function is repeated, unless it depends on a name that the function binds."""
        arguments = call.children[1:]
        for function in (arguments[position] for position in native.functions(len(arguments))):
            for install, at in self.installed.items():
                is_inside = install not in before and function.start < at.start < function.end
                if is_inside and not any(local.start > function.start for local in _locals_in(install)):
                    name = quoted(install.capability.key)
                    self.repeats.append((at, f"in Pact 5, this fails when the loop installs {name} again", _TWICE))

    def _call_definition(self, call: Node) -> None:
        symbol = self._uses.subject_of(call)
        if symbol is None or symbol.unit is self._uses.facts.unit or kind_of(symbol.unit) != "defun":
            return
        arguments = call.children[1:]
        installs = _effect_of(symbol.unit).installs
        if not installs or len(arguments) != len(signature_of(symbol.unit).parameters or ()):
            return
        given = [self._term(argument) for argument in arguments]
        for install in sorted(installs, key=lambda item: item.capability.key):
            terms = tuple(_substituted(term, given) for term in install.terms)
            if all(len(term) <= _MAX_TERM for term in terms):
                self._install(_Install(install.capability, terms), call)

    def _install(self, install: _Install, call: Node) -> None:
        if install not in self.installed:
            self.installed[install] = call
            return
        message = (
            f"in Pact 5, this fails because the transaction has already installed {quoted(install.capability.key)}"
        )
        self.repeats.append((call, message, _TWICE))

    def _applied(self, node: Node) -> _Install | None:
        """The managed capability that a call applies."""
        symbol = self._uses.subject_of(node) if node.kind == "call" else None
        if symbol is None or symbol.unit is self._uses.facts.unit:
            return None
        signature = signature_of(symbol.unit)
        if signature.management[:1] != ("@managed",):
            return None
        pairs = zip(signature.parameters or (), node.children[1:], strict=False)
        managed = signature.management[1:2]
        parts = [node.children[0], *(value for parameter, value in pairs if parameter.name not in managed)]
        return _Install(symbol, tuple(map(self._term, parts)))

    def _term(self, node: Node) -> _Term:
        if node.children:
            return (node.kind, *(token for child in node.children for token in self._term(child)), "end")
        if node.kind == "DYNAMIC":
            reference, member = parts_of(node)
            return (*self._term(reference), member.text)
        if node.kind in STRINGS:
            return (("string", string_of(node)),)
        facts, symbol = self._uses.facts, self._uses.symbol_of(node)
        local = facts.definitions.get(symbol.key) if symbol and symbol.unit is facts.unit else None
        if local is None:
            return (symbol or node.text,)
        position = self._positions.get(local.start)
        return (_Local(local.start) if position is None else _Parameter(position),)


def _substituted(term: _Term, given: list[_Term]) -> _Term:
    return tuple(
        part for token in term for part in (given[token.position] if isinstance(token, _Parameter) else [token])
    )
