"""Types the expressions of `@model`, which have a table of operators of their own."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from abacist.languages.pact.check import columns
from abacist.languages.pact.check.call_faults import report_refusal
from abacist.languages.pact.check.checker import UNKNOWN_VALUE, Argument, Checker, Typed, greatest_doubt, spelled
from abacist.languages.pact.check.keys import check_keys
from abacist.languages.pact.data import types
from abacist.languages.pact.data.types import BASE_TYPES, BOOL, UNKNOWN, Type
from abacist.languages.pact.library.builtins import natives, select
from abacist.languages.pact.library.dialects import PROPERTY
from abacist.languages.pact.library.table import MODEL_KEYWORDS
from abacist.languages.pact.names.declarations import signature_of, table_of
from abacist.languages.pact.names.lookup import Member
from abacist.languages.pact.names.modules import Doubt, Module
from abacist.languages.pact.names.resolution import described, refer_to, resolve_qualified
from abacist.languages.pact.syntax.definitions import Declaration
from abacist.languages.pact.syntax.lexer import string_of
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.semantics import codes, messages
from abacist.semantics.files import Unit
from abacist.semantics.overloads import Refusal
from abacist.semantics.queries import query
from abacist.semantics.symbols import Candidate, Choose, Definition, Symbol, SymbolKind
from abacist.syntax.tree import ABSENT, Node
from abacist.text.spans import Span
from abacist.text.wording import nearest, quoted, wrong_count

_LITERALS = {"INTEGER": types.INTEGER, "DECIMAL": types.DECIMAL, "true": BOOL, "false": BOOL}
_OUTCOMES = ("abort", "success", "governance-passes")
_QUANTIFIERS = ("forall", "exists")
_NAMEABLE = ("defconst", "deftable")


class Binder(NamedTuple):
    name: Node
    type: Node  # ABSENT if it has none.
    end: int


class _Defined(NamedTuple):
    """A `defproperty`."""

    symbol: Symbol
    parameters: tuple[Type, ...]
    doubt: Doubt


def property_key(name: str) -> str:
    return f"property {name}"


def binders_of(node: Node) -> Iterator[Binder]:
    items, position = node.children, 0
    while position < len(items):
        name = items[position]
        if position + 2 < len(items) and items[position + 1].kind == ":":
            type_ = items[position + 2]
            yield Binder(name, type_, type_.end)
            position += 3
        else:
            yield Binder(name, ABSENT, name.end)
            position += 1


def _is_call(node: Node) -> bool:
    return node.kind == "parentheses" and bool(node.children)


def _binder_type(node: Node) -> Type | None:
    if node.kind == "brackets" and len(node.children) == 1:
        element = _binder_type(node.children[0])
        return types.list_of(element) if element else None
    if node.kind == "parentheses" and len(node.children) == 2 and node.children[0].text == "column-of":
        return types.STRING
    if node.text in ("object", "list", "unit"):
        return None
    return {"table": types.TABLE, "*": UNKNOWN}.get(node.text) or BASE_TYPES.get(node.text)


@query()
def _defined_in(header: Unit) -> dict[str, tuple[Type, ...]]:
    tree, found = header.tree, {}
    for block in tree.models if isinstance(tree, Declaration) else ():
        for form in block.children:
            if len(form.children) > 2 and form.children[0].text == "defproperty":
                binders = binders_of(form.children[2]) if len(form.children) > 3 else ()
                found[form.children[1].text] = tuple(_binder_type(binder.type) or UNKNOWN for binder in binders)
    return found


@query()
def _constant_type(unit: Unit) -> Type:
    """The type as it is written. Inferring it could find a cycle through `@model`, which to Pact is no recursion."""
    tree = unit.tree
    if not isinstance(tree, Declaration) or tree.type or not tree.body:
        return signature_of(unit).result
    kind = tree.body[0].kind
    return types.STRING if kind in STRINGS else _LITERALS.get(kind, UNKNOWN)


class Properties:
    """`context` is `property` or `invariant`. Where it `is_open`, a name that is not found may still exist."""

    def __init__(
        self,
        checker: Checker,
        context: str,
        result: Type = UNKNOWN,
        fields: Mapping[str, Definition[Type]] | None = None,
        is_open: bool = False,
    ) -> None:
        self.checker = checker
        self._context = context
        self._is_property = context == PROPERTY
        self._operators = natives(context)
        self._result = result
        self._fields = fields or {}
        self._is_open = is_open

    def proposition(self, node: Node) -> None:
        typed = self.infer(node)
        if not types.fits(typed.type, BOOL):
            message = messages.wrong_type("`bool`", spelled(typed.type))
            self.checker.report(codes.TYPE_MISMATCH, node, message, typed.doubt)

    def infer(self, node: Node) -> Typed:
        kind, checker = node.kind, self.checker
        if kind in _LITERALS:
            typed = Typed(_LITERALS[kind], is_literal=True)
        elif kind in STRINGS:
            typed = Typed(types.STRING, string_of(node), True)
        elif kind == "NAME":
            typed = self._name(node)
        elif kind == "QUALIFIED":
            found = resolve_qualified(checker.names, checker.facts, node, _NAMEABLE)
            typed = self._member(node, found) if isinstance(found, Member) else UNKNOWN_VALUE
        elif kind == "brackets":
            typed = self._list(node)
        elif kind == "braces":
            items = node.children  # A key, `:`, a value and `,`, over and over.
            fields = [
                (string_of(key), self.infer(item).type) for key, item in zip(items[::4], items[2::4], strict=False)
            ]
            typed = Typed(types.object_of(fields))
        elif kind == "parentheses" and node.children:
            typed = self._call(node, node.children[0], node.children[1:])
        else:
            checker.report(codes.INVALID_EXPRESSION, node, f"{quoted(checker.source(node))} means nothing in `@model`")
            typed = UNKNOWN_VALUE
        return checker.record(node, typed)

    def bind_all(self, node: Node) -> None:
        checker = self.checker
        for name, annotation, _ in binders_of(node):
            type_ = _binder_type(annotation)
            if type_ is None:
                message = f"{quoted(checker.source(name))} needs a type that `@model` can range over"
                advice = "write a simple type, a list of one, `table` or `(column-of table)` after a `:`"
                checker.report(codes.INVALID_TYPE, annotation or name, message, help=advice)
            elif annotation.kind == "parentheses":
                word, table = annotation.children
                checker.facts.call(word, MODEL_KEYWORDS["column-of"], annotation)
                self.infer(table)
            if name.kind == "NAME":
                checker.bind(name, Typed(type_ or UNKNOWN), SymbolKind.PARAMETER, True, node)

    def offer_names(self, start: int, end: int) -> None:
        self.checker.facts.offer_names(Span(min(start, end), end), self._candidates)

    def keyword_candidates(self, words: Sequence[str]) -> Iterator[Candidate]:
        return (Candidate(word, MODEL_KEYWORDS[word]) for word in words)

    def _candidates(self, choose: Choose = sorted) -> Iterator[Candidate]:
        yield from (Candidate(name, field.symbol) for name, field in self._fields.items())
        yield from (Candidate(name, operator.entry) for name, operator in self._operators.items())
        yield from self.checker.names.candidates(_NAMEABLE if self._is_property else ("defconst",), choose)
        if self._is_property:
            yield from self.keyword_candidates(("result", *_OUTCOMES, *_QUANTIFIERS))
            for header in (module.header for module in self._modules()):
                yield from (Candidate(name, Symbol(header, property_key(name))) for name in _defined_in(header))

    def _modules(self) -> Iterator[Module]:
        """Those whose `defproperty` forms are in sight."""
        names = self.checker.names
        imports = (*names.directives("use"), *names.directives("implements"))
        return filter(None, (names.own, *(imported.module for imported in imports)))

    def _defined(self, token: Node) -> _Defined | None:
        for module in self._modules() if self._is_property else ():
            parameters = _defined_in(module.header).get(token.text)
            if parameters is not None:
                symbol = Symbol(module.header, property_key(token.text))
                self.checker.facts.refer(token, symbol, is_guess=module.doubt is Doubt.GUESSED)
                return _Defined(symbol, parameters, module.doubt)
        return None

    def _name(self, node: Node) -> Typed:
        name, checker = node.text, self.checker
        if name in self._fields:
            checker.facts.refer(node, self._fields[name].symbol)
            return Typed(self._fields[name].type)
        if local := checker.scopes.get(name):
            checker.scopes.use(node, local)
            return Typed(local.type)
        if name in ("result", *_OUTCOMES):
            checker.facts.call(node, MODEL_KEYWORDS[name], node)
            return Typed(self._result if name == "result" else BOOL) if self._check_in_property(node) else UNKNOWN_VALUE
        if defined := self._defined(node):
            self._check_count(node, defined, 0)
        elif member := checker.names.find(name):
            return self._member(node, refer_to(checker.facts, node, member))
        elif not self._is_open:
            self._report_unknown(node, "name")
        return UNKNOWN_VALUE

    def _member(self, node: Node, member: Member) -> Typed:
        if member.unit and member.kind == "deftable":
            return Typed(table_of(member.unit), doubt=member.doubt)
        if member.unit and member.kind == "defconst":
            return Typed(_constant_type(member.unit), doubt=member.doubt)
        if member.unit and not self._is_open:
            message = f"{quoted(member.name)} is {described(member.kind)}, which `@model` cannot use"
            self.checker.report(codes.MISPLACED_CONSTRUCT, node, message, member.doubt)
        return UNKNOWN_VALUE

    def _list(self, node: Node) -> Typed:
        items = [self.infer(item) for item in node.children if item.kind != ","]
        known = {item.type.kind for item in items} - {"unknown"}
        if len(known) > 1:
            self.checker.report(codes.TYPE_MISMATCH, node, "the items of a list in `@model` must have one type")
        return Typed(types.list_of(types.join(item.type for item in items)), sources=(node,))

    def _call(self, node: Node, head: Node, nodes: Sequence[Node], extra: Argument | None = None) -> Typed:
        """`extra` is what `and?` or `or?` adds to a partial call."""
        name, checker = head.text, self.checker
        if name in _QUANTIFIERS:
            return self._quantified(node)
        operator = self._operators.get(name)
        if operator is None:
            return self._call_other(node, head, nodes)
        if operator.traits.combines_tests and len(nodes) == 3 and all(map(_is_call, nodes[:2])):
            return self._combined_tests(node)
        arguments = [Argument(part, self.infer(part)) for part in nodes]
        if extra:
            arguments.append(extra)
        given = [argument.typed for argument in arguments]
        found = tuple(typed.type for typed in given)
        reported = len(checker.facts.diagnostics)
        if operator.traits.names_column and len(nodes) > 1 and nodes[1].kind in STRINGS:
            columns.field(checker, nodes[1], string_of(nodes[1]), given[0], is_required=True)
        selection = select(name, found, self._context, [typed.outcome for typed in given])
        if isinstance(selection, Refusal):
            checker.facts.call(head, operator.entry, node, nodes, None, found)
            if len(checker.facts.diagnostics) == reported:
                report_refusal(checker, selection, node, arguments, greatest_doubt(given), self._context)
            return UNKNOWN_VALUE
        check_keys(checker, operator, arguments)
        checker.facts.call(head, selection.entry, node, nodes, selection.row, found, selection.result)
        return Typed(selection.result, doubt=greatest_doubt(given))

    def _call_other(self, node: Node, head: Node, nodes: Sequence[Node]) -> Typed:
        name, checker = head.text, self.checker
        if defined := self._defined(head):
            given = [self.infer(part) for part in nodes]
            checker.facts.call(head, defined.symbol, node, nodes)
            if self._check_count(head, defined, len(nodes)):
                for part, typed, wanted in zip(nodes, given, defined.parameters, strict=True):
                    expected = Typed(wanted, doubt=defined.doubt)
                    columns.expect(checker, part, typed, expected, codes.ARGUMENT_TYPE, quoted(name))
            return UNKNOWN_VALUE
        if operator := natives(PROPERTY).get(name):
            checker.facts.call(head, operator.entry, node, nodes)
            self._check_in_property(head)
        elif head.kind in ("let", "lambda") or name in checker.natives:
            advice = "write `(when test claim)`" if name == "if" else ""
            checker.report(codes.UNKNOWN_NAME, head, f"`@model` has no {quoted(name)}", help=advice)
        elif head.kind == "NAME" and (member := checker.names.find(name)) and member.unit:
            refer_to(checker.facts, head, member)
            message = f"{quoted(name)} is {described(member.kind)}, which `@model` cannot call"
            checker.report(codes.MISPLACED_CONSTRUCT, head, message, member.doubt)
        elif head.kind == "QUALIFIED":
            resolve_qualified(checker.names, checker.facts, head, _NAMEABLE)
        elif head.kind == "NAME" and not checker.scopes.get(name) and name not in MODEL_KEYWORDS:
            self._report_unknown(head, "operator or property")
        else:
            checker.report(codes.NOT_CALLABLE, head, "expected an operator or a property at the head of this list")
            nodes = node.children
        with checker.quietly():
            for part in nodes:
                self.infer(part)
        return UNKNOWN_VALUE

    def _quantified(self, node: Node) -> Typed:
        head, *parts = node.children
        checker = self.checker
        checker.facts.call(head, MODEL_KEYWORDS[head.text], node, parts)
        if not self._check_in_property(head):
            return UNKNOWN_VALUE
        if len(parts) != 2 or parts[0].kind != "parentheses":
            message = f"{quoted(head.text)} takes typed names in parentheses, and one proposition"
            checker.report(codes.ARGUMENT_COUNT, head, message)
            return UNKNOWN_VALUE
        with checker.scopes.block(node):
            self.bind_all(parts[0])
            self.proposition(parts[1])
        return Typed(BOOL)

    def _combined_tests(self, node: Node) -> Typed:
        head, *tests, subject = node.children
        checker = self.checker
        checker.facts.call(head, self._operators[head.text].entry, node, node.children[1:])
        extra = Argument(subject, self.infer(subject))
        for test in tests:
            result = self._call(test, test.children[0], test.children[1:], extra)
            if not types.fits(result.type, BOOL):
                message = f"{quoted(head.text)} takes tests, but this gives {spelled(result.type)}"
                checker.report(codes.ARGUMENT_TYPE, test, message, result.doubt)
        return Typed(BOOL)

    def _check_in_property(self, token: Node) -> bool:
        """Report a form that only properties have, if this is an invariant. Gives whether the form may be used."""
        if not self._is_property:
            message = f"{quoted(token.text)} may be used in a property, but not in an invariant"
            self.checker.report(codes.MISPLACED_CONSTRUCT, token, message)
        return self._is_property

    def _check_count(self, token: Node, defined: _Defined, count: int) -> bool:
        if count != len(defined.parameters):
            message = wrong_count(token.text, [len(defined.parameters)], count)
            self.checker.report(codes.ARGUMENT_COUNT, token, message, defined.doubt)
        return count == len(defined.parameters)

    def _report_unknown(self, token: Node, noun: str) -> None:
        checker = self.checker
        imports = (*checker.names.directives("use"), *checker.names.directives("implements"))
        is_unseen = any(not imported.module or imported.module.doubt is not Doubt.NONE for imported in imports)
        known = [*checker.scopes.names(), *(candidate.name for candidate in self._candidates())]
        # A module outside the project may define the name, so only a likely misspelling is then reported.
        if (is_unseen or checker.names.is_open) and nearest(token.text, known) is None:
            return
        message = f"{messages.unknown_name(token.text, noun)} in this {self._context}"
        checker.facts.report_unknown(codes.UNKNOWN_NAME, token, token.text, message, known)
