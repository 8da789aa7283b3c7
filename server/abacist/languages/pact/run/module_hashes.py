"""Computes the hash of a module. Pact takes it over the module's stored form, with every name resolved."""

from collections.abc import Callable, Sequence

from abacist.languages.pact.data.values import UNIT_VALUE, Value, is_value, read_number
from abacist.languages.pact.library.builtins import CONSTANTS
from abacist.languages.pact.names.modules import dotted
from abacist.languages.pact.run.annotations import Annotation, Schema
from abacist.languages.pact.run.compiler import read_annotation
from abacist.languages.pact.run.definitions import declaration_of, manager_name, tree_of
from abacist.languages.pact.run.guards import keyset_reference
from abacist.languages.pact.run.state import Definition, Module, Parameters
from abacist.languages.pact.run.stored_data import (
    NO_PLACE,
    optional,
    stored_fields,
    stored_keyset_name,
    stored_literal,
    stored_module_name,
    stored_parameter,
    stored_schema,
    stored_value,
)
from abacist.languages.pact.runtime import cbor
from abacist.languages.pact.runtime.encodings import from_base64, hash_bytes
from abacist.languages.pact.syntax.definitions import Declaration
from abacist.languages.pact.syntax.lexer import parts_of, string_of
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.semantics.constants import OverBudget, Unsupported
from abacist.syntax.tree import Node

# A native is stored as its position here. A name with a number is the overload for that many arguments.
_NATIVE_NAMES = """
    + - * / negate abs ^ not = != > >= < <= & | xor ~ shift round ceiling floor round/2 ceiling/2 floor/2 exp ln sqrt
    log length take drop concat reverse contains sort sort/2 remove mod map filter zip int-to-str str-to-int
    str-to-int/2 fold distinct format enumerate enumerate/3 show read-msg read-msg/0 read-integer read-decimal
    read-string read-keyset enforce-guard enforce-keyset keyset-ref-guard at make-list base64-encode base64-decode
    str-to-list yield yield/2 resume bind require-capability compose-capability install-capability emit-event
    create-capability-guard create-capability-pact-guard create-module-guard create-pact-guard create-table
    describe-keyset describe-module describe-table define-keyset define-keyset/1 fold-db insert keys read select
    select/3 update with-default-read with-read write tx-hash and? or? where not? hash continue parse-time format-time
    time add-time diff-time hours minutes days compose create-principal is-principal typeof-principal
    validate-principal namespace define-namespace describe-namespace chain-data is-charset pact-id pairing-check
    scalar-mult point-add poseidon-hash-hack-a-chain typeof dec cond identity verify-spv enforce-verifier
    acquire-module-admin hyperlane-message-id hyperlane-decode-token-message hyperlane-encode-token-message read/3
    list-modules static-redeploy hash-keccak256 hash-poseidon
"""
_NATIVES = {name: number for number, name in enumerate(_NATIVE_NAMES.split())}
_NATIVES["-/1"] = _NATIVES["negate"]
_TAKING_A_LIST = ("hash-poseidon", "poseidon-hash-hack-a-chain")
_FORMS = ("and", "or", "if", "enforce-one", "enforce", "with-capability", "try", "create-user-guard", "error", "pure")
_FORMS_OF_TWO = ("and", "or", "enforce")
_MEMBERS = ("defun", "defconst", "defcap", "defschema", "deftable", "defpact")
_INTERFACE_MEMBERS = ("defun", "defconst", "defcap", "defschema", "defpact")
_OWN_HASH = b"#placeholder"
_VARIABLE, _LAMBDA, _LET, _CALL, _SEQUENCE, _SUSPENDED, _FORM, _NATIVE, _LITERAL, _LIST, _OBJECT = range(11)

_Scope = tuple[str, ...]  # The locals, the innermost first.


def hash_of(module: Module, order: Sequence[Definition]) -> str:
    """`order` is that in which Pact resolved the definitions."""
    encoder = _Encoder(module)
    trees = [declaration_of(unit) for unit in module.units]
    name, members = stored_module_name(module.name), [encoder.member(definition) for definition in order]
    imports = [_stored_import(tree) for tree in trees if tree.kind == "use"]
    if module.is_interface:
        return hash_bytes(cbor.encode((name, members, imports, b"", b"", NO_PLACE)))
    if isinstance(module.governance, str):
        governance = 0, stored_keyset_name(keyset_reference(module.governance))
    else:
        governance = 1, encoder.member_with_hash(module.governance)
    blessed, interfaces = tuple(sorted(map(from_base64, module.blessed))), [*map(stored_module_name, module.interfaces)]
    return hash_bytes(cbor.encode((name, governance, members, blessed, imports, interfaces, b"", b"", NO_PLACE)))


def _stored_import(tree: Declaration) -> object:
    digest = next((from_base64(string_of(part)) for part in tree.body if part.kind in STRINGS), None)
    names = next(([name.text for name in part.children] for part in tree.body if part.kind == "brackets"), None)
    return stored_module_name(dotted(tree.name)), optional(digest), optional(names)


def _term(case: int, *parts: object) -> object:
    return case, *parts, NO_PLACE


def _literal(value: Value) -> object:
    return _term(_LITERAL, stored_literal(value))


def _local(name: str, scope: _Scope) -> object:
    return _term(_VARIABLE, (name, (0, scope.index(name))))


def _native_call(name: str, arguments: list[object]) -> object:
    if name in _TAKING_A_LIST:
        arguments = [_term(_LIST, arguments)]
    return _term(_CALL, _term(_NATIVE, _NATIVES.get(f"{name}/{len(arguments)}", _NATIVES[name])), arguments)


def _form(name: str, *parts: object) -> object:
    return _term(_FORM, (_FORMS.index(name), *parts))


def _stored_parameters(parameters: Parameters) -> list[object]:
    return [stored_parameter(name, annotation) for name, annotation in parameters]


def _with_parameters(parameters: Parameters, scope: _Scope) -> _Scope:
    return (*[name for name, _ in reversed(parameters)], *scope)


def _function(parameters: Parameters, scope: _Scope, body: Callable[[_Scope], object]) -> object:
    inner = body(_with_parameters(parameters, scope))
    return _term(_LAMBDA, _stored_parameters(parameters), inner) if parameters else _term(_SUSPENDED, inner)


class _Encoder:
    """The names of locals that start with `#` or `:` are those that Pact makes up."""

    def __init__(self, module: Module) -> None:
        self._module = module

    def member(self, definition: Definition) -> object:
        kinds = _INTERFACE_MEMBERS if self._module.is_interface else _MEMBERS
        return kinds.index(definition.kind), (*self._parts(definition), NO_PLACE)

    def member_with_hash(self, definition: Definition) -> object:
        return stored_module_name(definition.module.name), definition.name, self._hash(definition.module)

    def _hash(self, module: Module) -> bytes:
        return _OWN_HASH if module is self._module else from_base64(module.hash.known())

    def _parts(self, definition: Definition) -> list[object]:
        kind, body = definition.kind, tree_of(definition).body
        if definition.schema:
            return [definition.name, (stored_fields if kind == "defschema" else stored_schema)(definition.schema)]
        head = stored_parameter(definition.name, definition.result)
        if definition.value is not None:
            return [head, (1, stored_value(definition.value))]
        parts, scope = [head, _stored_parameters(definition.parameters)], _with_parameters(definition.parameters, ())
        if body and kind == "defun":
            parts.append(_function(definition.parameters, (), lambda inner: self._body(body, inner)))
        elif body and kind == "defcap":
            parts.append(self._body(body, scope))
        elif body:
            steps = [self._terms(step.children[2:], scope) for step in body]
            parts.append([(len(terms) - 1, *terms) for terms in steps])
        return [*parts, self._management(definition)] if kind == "defcap" else parts

    def _management(self, definition: Definition) -> object:
        if definition.management != "@managed":
            return (0,) if definition.management else (2,)
        index, manager = definition.managed_index, definition.manager
        if index is None or manager is None:
            return 1, (1,)
        named = manager_name(definition) if self._module.is_interface else self.member_with_hash(manager)
        return 1, (0, (index, definition.parameters[index][0]), named)

    def _annotation(self, node: Node) -> Annotation | None:
        def schema(token: Node) -> Schema | None:
            found = self._module.meanings[token]
            return found.schema if isinstance(found, Definition) else None

        return read_annotation(node, schema, lambda token: self._module.meanings[token].name)

    def _terms(self, nodes: Sequence[Node], scope: _Scope) -> list[object]:
        return [self._term(node, scope) for node in nodes]

    def _body(self, nodes: Sequence[Node], scope: _Scope) -> object:
        *statements, result = self._terms(nodes, scope)
        for statement in reversed(statements):
            result = _term(_SEQUENCE, statement, result)
        return result

    def _term(self, node: Node, scope: _Scope) -> object:
        kind, children = node.kind, node.children
        if kind == "call":
            return self._call(node, scope)
        if kind in ("NAME", "QUALIFIED"):
            return self._name(node, scope)
        if kind == "DYNAMIC":
            reference, member = (part.text for part in parts_of(node))
            return _term(_VARIABLE, (reference, (3, (member, scope.index(reference)))))
        if kind == "list":
            return _term(_LIST, self._terms(children, scope))
        if kind == "object":
            pairs = [pair.children for pair in children]
            return _term(_OBJECT, [(string_of(key), self._term(value, scope)) for key, value in pairs])
        if kind == "lambda":
            parameters = [(item.children[0].text, self._annotation(item.children[1])) for item in children[1].children]
            return _function(parameters, scope, lambda inner: self._body(children[2:], inner))
        if kind == "let":
            return self._let(children[1].children, children[2:], scope)
        if kind == "binding":
            pairs_node, *body = children
            return _function([("#bindObject", None)], scope, lambda inner: self._let(pairs_node.children, body, inner))
        return _literal(_value_of(node))

    def _let(self, binders: Sequence[Node], body: Sequence[Node], scope: _Scope) -> object:
        """For the binders of a `let`, or the pairs of a binding."""
        if not binders:
            return self._body(body, scope)
        if binders[0].kind == "pair":
            key, parameter = binders[0].children
            name, annotation = parameter.children
            value = _native_call("at", [_literal(string_of(key)), _local("#bindObject", scope)])
        else:
            name, annotation, written = binders[0].children
            value = self._term(written, scope)
        rest = self._let(binders[1:], body, (name.text, *scope))
        return _term(_LET, stored_parameter(name.text, self._annotation(annotation)), value, rest)

    def _name(self, token: Node, scope: _Scope) -> object:
        found, name = self._module.meanings.get(token), token.text
        if isinstance(found, Definition):
            return _term(_VARIABLE, (found.name, (1, stored_module_name(found.module.name), self._hash(found.module))))
        if found:
            meaning = 2, stored_module_name(found.name), [*map(stored_module_name, found.interfaces)]
            return _term(_VARIABLE, (parts_of(token)[-1].text, meaning))
        if name in _NATIVES:
            return _term(_NATIVE, _NATIVES[name])
        if name in CONSTANTS:
            return _literal(CONSTANTS[name][1])
        if name == "constantly":
            parameters = [("#constantlyA1", None), ("#constantlyA2", None)]
            return _function(parameters, scope, lambda inner: _local("#constantlyA1", inner))
        if name in scope:
            return _local(name, scope)
        raise Unsupported("the hash of a module that uses natives of the REPL is not computed")

    def _call(self, node: Node, scope: _Scope) -> object:
        head, *written = node.children
        name = "" if head in self._module.meanings else head.text
        if name in _FORMS:
            return self._special_form(name, written, scope)
        if name == "do":
            return self._body(written, scope)
        if name == "suspend":
            return _term(_SUSPENDED, self._body(written, scope))
        if name == "cond":
            result = self._term(written[-1], scope)
            for clause in reversed(written[:-1]):
                result = _form("if", *self._terms(clause.children, scope), result)
            return _native_call(name, [_term(_SUSPENDED, result)])
        if name == "map" and written and written[0].kind == "call":
            extended = Node("call", 0, 0, "", [*written[0].children, Node("NAME", 0, 0, ":ijHO1")])
            function = _function([(":ijHO1", None)], scope, lambda inner: self._call(extended, inner))
            return _native_call(name, [function, *self._terms(written[1:], scope)])
        if name in _NATIVES:
            return _native_call(name, self._terms(written, scope))
        return _term(_CALL, self._term(head, scope), self._terms(written, scope))

    def _special_form(self, name: str, written: Sequence[Node], scope: _Scope) -> object:
        if name == "with-capability":
            return _form(name, self._term(written[0], scope), self._body(written[1:], scope))
        if name not in _FORMS_OF_TWO or len(written) == 2:
            return _form(name, *self._terms(written, scope))
        names = ("#condArg1", "#condArg2")
        parameters = [(local, Annotation("bool")) for local in names]
        function = _function(parameters, scope, lambda inner: _form(name, *[_local(local, inner) for local in names]))
        return _term(_CALL, function, self._terms(written, scope))


def _value_of(token: Node) -> Value:
    if token.kind in STRINGS:
        return string_of(token)
    if token.kind in ("true", "false"):
        return token.kind == "true"
    value = UNIT_VALUE if token.kind == "unit" else read_number("".join(token.text.split()))
    if not is_value(value):
        raise OverBudget
    return value
