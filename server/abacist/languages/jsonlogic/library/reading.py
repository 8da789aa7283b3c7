"""Reads a JSON value as a rule of one dialect, and notes what that dialect's engine would refuse or pass over."""

from collections.abc import Sequence

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.library.dialect import Dialect, Objects
from abacist.languages.jsonlogic.library.operators import Count, Fault, Operator, Term
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.languages.jsonlogic.syntax.nodes import members_of, unquoted, value_of
from abacist.semantics import codes, messages
from abacist.syntax.tree import Node
from abacist.text.interruption import checkpoint
from abacist.text.spans import Edit, Fix, Span, Spanned
from abacist.text.wording import counted, quoted


class Reading:
    def __init__(self, node: Node, dialect: Dialect) -> None:
        self.dialect = dialect
        self.terms: list[Term] = []  # Each after its arguments.
        self.refusals: list[Term] = []
        self.oversights: dict[Term, Fault] = {}  # What the engine takes, but not as it is written.
        self.root = self._read(node)
        for term in reversed(self.terms):
            if parent := term.parent:
                term.loop = parent if parent.operator and term.index in parent.operator.scoped else parent.loop

    @property
    def faulty(self) -> dict[Term, Fault]:
        return self.oversights | {term: term.refusal for term in self.refusals if term.refusal}

    def _read(self, node: Node) -> Term:
        checkpoint()
        if node.kind == "object":
            term = self._object(node)
        elif node.kind == "array":
            term = self._with_arguments(Term(node, "array"), node.children)
        else:
            value = value_of(node)
            term = Term(node, "literal", self.dialect.number(value) if node.kind == "NUMBER" else value)
        if self.dialect.refuse_literal and term.form == "literal":
            term.refusal = term.refusal or self.dialect.refuse_literal(node)
        if term.refusal:
            self.refusals.append(term)
        self.terms.append(term)
        return term

    def _with_arguments(self, term: Term, nodes: Sequence[Node]) -> Term:
        arguments = term.arguments = []
        for index, node in enumerate(nodes):
            argument = self._read(node)
            argument.parent, argument.index = term, index
            arguments.append(argument)
        return term

    def _object(self, node: Node) -> Term:
        dialect = self.dialect
        if len(node.children) == 1 and dialect.objects is not Objects.TEMPLATE:  # The usual call.
            key, operand = node.children[0].children
            return self._call(node, unquoted(key.text), key, operand)
        members = members_of(node)
        if not members:
            return Term(node, "literal", None if dialect.empty_object_is_null else {})
        name = next(iter(members))
        if dialect.objects is Objects.TEMPLATE and (len(members) > 1 or not dialect.find(name)):
            term = Term(node, "template")
            term.keys = list(members)
            return self._with_arguments(term, [member.children[1] for member in members.values()])
        if len(members) == 1:
            return self._call(node, name, *members[name].children)
        second = list(members.values())[1].children[0]
        if dialect.objects is not Objects.FIRST_KEY:
            return self._data(node, members, second)
        term = self._call(node, name, *members[name].children)
        if not term.refusal:
            self.oversights[term] = Fault(
                second, f"{dialect.name} ignores every key after {quoted(name)}", own.EXTRA_KEY
            )
        return term

    def _data(self, node: Node, members: dict[str, Node], second: Node) -> Term:
        """An object with several keys, in a dialect where that is no call."""
        term, dialect = Term(node, "literal", value_of(node)), self.dialect
        if dialect.objects is Objects.REFUSED:
            message = f"{dialect.name} refuses an object with more than one key"
            advice = f'to give it as data, wrap it in `{{"{dialect.quoting}": …}}`' if dialect.quoting else ""
            term.refusal = Fault(Span(node.start, second.end), message, own.UNKNOWN_OPERATOR, advice)
            return term
        for name, member in members.items():
            operator = dialect.operators.get(name)
            if operator and (member.children[1].kind == "array" or Trait.TAKES_PATH in operator.traits):
                message = f"{quoted(name)} never runs: to {dialect.name}, an object with more than one key is data"
                self.oversights[term] = Fault(member.children[0], message, own.EXTRA_KEY)
                break
        return term

    def _call(self, node: Node, name: str, key: Node, operand: Node) -> Term:
        term = Term(node, "call")
        term.key, term.operand = key, operand
        nodes = operand.children if operand.kind == "array" else [operand]
        operator = term.operator = self.dialect.find(name)
        if operator is None:
            term.refusal = Fault(key, messages.unknown_name(name, "operator"), own.UNKNOWN_OPERATOR)
            # An object under an unknown key is more likely data than a second mistake.
            return self._with_arguments(term, nodes if operand.kind == "array" else ())
        term.name, term.traits = operator.name, operator.trait_set
        if operator.is_quoting:
            return term
        term.refusal = self._miscount(term, operator, name, nodes)
        if self.dialect.compiles and not term.refusal:
            nodes = nodes[: operator.uses]  # It does not even compile the rest.
        self._with_arguments(term, operator.rewrite(nodes) if operator.rewrite else nodes)
        if operator.refuse and not term.refusal:
            term.refusal = operator.refuse(term)
        return term

    def _miscount(self, term: Term, operator: Operator, name: str, nodes: Sequence[Node]) -> Fault | None:
        """The fault for which the engine refuses the count. One that it lets pass is added to the oversights."""
        engine, operand, uses = self.dialect.name, term.operand, operator.uses
        if term.is_bare and not operator.takes_bare:
            return _needs_array(term, operator, name, engine)
        if operator.spreads and operand.kind == "object":
            return None  # The call inside it may give any number of arguments.
        is_short = len(nodes) < operator.needs
        if not is_short and (uses is None or len(nodes) <= uses):
            return None
        message = f"{quoted(name)} takes {_wanted(operator)} in {engine}, but is given {len(nodes):,}"
        usage = f"write {quoted(operator.entry.written(operator.entry.parameters), 120)}"
        if operator.count is Count.EXACT or (is_short and operator.count is Count.ENOUGH):
            return Fault(term.key, message, codes.ARGUMENT_COUNT, usage)
        if operator.count is Count.VOID:
            code = own.MISSING_ARGUMENT if is_short else own.IGNORED_ARGUMENT
            self.oversights[term] = Fault(term.key, f"{message}, so it never holds", code, usage)
        elif is_short:
            self.oversights[term] = Fault(term.key, message, own.MISSING_ARGUMENT, usage)
        elif uses:
            self.oversights[term] = _ignored(operator, name, engine, nodes, uses)
        return None


def _needs_array(call: Term, operator: Operator, name: str, engine: str) -> Fault:
    fix = Fix("Put it in an array", _brackets_around(call.operand)) if operator.needs <= 1 else None
    return Fault(call.key, f"{quoted(name)} needs its arguments in an array in {engine}", codes.ARGUMENT_COUNT, fix=fix)


def _brackets_around(at: Spanned) -> tuple[Edit, Edit]:
    return Edit(at.start, at.start, "["), Edit(at.end, at.end, "]")


def _ignored(operator: Operator, name: str, engine: str, nodes: Sequence[Node], uses: int) -> Fault:
    extra = Span(nodes[uses].start, nodes[-1].end)
    subject = "this argument is" if len(nodes) == uses + 1 else "these arguments are"
    message = f"{subject} ignored: {quoted(name)} uses only {counted(uses, 'argument')} in {engine}"
    if Trait.TAKES_WHOLE_ARRAY in operator.traits:
        fix = Fix("Put the items in an array", _brackets_around(Span(nodes[0].start, extra.end)))
    else:
        fix = Fix("Remove what is ignored", (Edit(nodes[uses - 1].end, extra.end, ""),))
    return Fault(extra, message, own.IGNORED_ARGUMENT, operator.surplus_help, fix)


def _wanted(operator: Operator) -> str:
    needs, uses = operator.needs, operator.uses
    if uses is None:
        return f"at least {counted(needs, 'argument')}"
    if uses > needs + 1:
        return f"{needs} to {uses} arguments"
    return counted(uses, "argument") if needs == uses else f"{needs} or {uses} arguments"
