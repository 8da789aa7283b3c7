"""Writes the members that a module lacks of an interface, with types that mean the same in that module."""

from collections.abc import Sequence

from abacist.languages.pact.check.checker import Checker
from abacist.languages.pact.data import types
from abacist.languages.pact.data.types import Type
from abacist.languages.pact.names.declarations import Parameter, Signature
from abacist.languages.pact.names.lookup import Namespace
from abacist.languages.pact.names.modules import Module, dotted, without_namespace
from abacist.languages.pact.syntax.definitions import Declaration
from abacist.text.spans import Edit, Fix

_BODY = '(enforce false "Not implemented")'
_INDENT = "  "


def fix_for_missing(checker: Checker, tree: Declaration, interface: Module, missing: Sequence[Signature]) -> Fix:
    """`tree` is the `implements`. Each body fails, so that a member that is forgotten lets nothing pass."""
    before = checker.text[: tree.start].rpartition("\n")[2]
    indent = before if before.isspace() else _INDENT
    step = "\t" if "\t" in indent else _INDENT
    speller = _Speller(checker.names, interface, dotted(tree.name))
    stubs = "".join(f"\n\n{indent}" + f"\n{indent}{step}".join(_lines(speller.signature(item))) for item in missing)
    return Fix("Add what is missing", (Edit(tree.end, tree.end, stubs),), preferred=True)


def _lines(signature: Signature) -> list[str]:
    body = f"(step {_BODY})" if signature.kind == "defpact" else _BODY
    return [line for line in (str(signature).removesuffix(")"), " ".join(signature.management), f"{body})") if line]


class _Speller:
    """Turns the names that an interface uses into those that its implementer must use."""

    def __init__(self, names: Namespace, interface: Module, written: str) -> None:
        self._names = names
        self._interface = interface
        self._inner = Namespace(interface.header)
        self._written = written

    def signature(self, signature: Signature) -> Signature:
        parameters = tuple(Parameter(name, self._type(type_)) for name, type_ in signature.parameters or ())
        return signature._replace(parameters=parameters, result=self._type(signature.result))

    def _type(self, type_: Type) -> Type:
        if type_.kind == "list":
            return types.list_of(self._type(types.element_of(type_)))
        if not type_.name:
            return type_
        if type_.kind == "module":
            return types.module_of(map(self._module, type_.name.split(", ")))
        module, _, schema = type_.name.rpartition(".")
        module = module or self._home_of(schema)
        return type_._replace(name=f"{self._module(module)}.{schema}") if module else type_

    def _home_of(self, schema: str) -> str:
        if self._interface.members(schema):
            return self._written
        imports = reversed(self._inner.directives("use"))
        return next((imported.written for imported in imports if imported.find(schema)), "")

    def _module(self, name: str) -> str:
        """A bare name may mean a module of the interface's own namespace."""
        if "." in name:
            return name
        if name == without_namespace(self._written):
            return self._written
        namespace = self._written.rpartition(".")[0]
        needs_namespace = namespace and not self._names.module(name) and self._names.module(f"{namespace}.{name}")
        return f"{namespace}.{name}" if needs_namespace else name
