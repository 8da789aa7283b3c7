"""Checks the declarations that hold code: functions, views, entries, getters and transitions."""

from abacist.languages.archetype.check.checker import UNKNOWN_VALUE, Checker, InstructionRule, Surroundings, Typed
from abacist.languages.archetype.check.instructions import report_undeclarable, unwrapped
from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.types import ADDRESS, BOOL, Type
from abacist.languages.archetype.library import evaluation
from abacist.languages.archetype.names.declarations import enumeration_of
from abacist.languages.archetype.names.lookup import Phase, symbol_of
from abacist.languages.archetype.syntax.lexer import name_of
from abacist.languages.archetype.syntax.nodes import alternatives, name_span
from abacist.semantics import codes, messages
from abacist.semantics.diagnostics import Related
from abacist.semantics.symbols import Candidate, Definition, SymbolKind
from abacist.syntax.tree import ABSENT, Node
from abacist.text.spans import Span
from abacist.text.wording import quoted


def _function(checker: Checker, node: Node) -> None:
    token, parameters, written, body = node.children[-4:]
    with checker.scopes.block(node):
        _parameters(checker, parameters)
        result = checker.read_type(written) if written else None
        is_top_level = node is checker.unit.tree
        # A function's name must differ even from those of its own parameters.
        if is_top_level:
            definition = checker.declare(token, node.kind, SymbolKind.FUNCTION, result)
        else:
            checker.check_free(token, checker.names.find(name_of(token)))
            definition = checker.define(token, node.kind, SymbolKind.FUNCTION, result)
        _set_signature(checker, definition, node, parameters, written)
        checker.has_returned = False
        with checker.at(Surroundings(result, in_view=node.kind == "view")):
            checker.check_block(body)
    if result and not checker.has_returned:
        message = messages.missing_return(name_of(token), checker.spell(result))
        checker.report(codes.MISSING_RETURN, name_span(token), message)


def _entry(checker: Checker, node: Node) -> None:
    token, parameters, *rest, body = node.children
    result = checker.read_type(rest[0]) if rest else None
    definition = checker.declare(token, node.kind, SymbolKind.METHOD, result)
    _set_signature(checker, definition, node, parameters, rest[0] if rest else ABSENT)
    with checker.scopes.block(node), checker.at(Surroundings(result)):
        _parameters(checker, parameters)
        if body.kind == "block":
            checker.check_block(body)
        elif body.kind == "sections":
            for section in body.children:
                checker.record_keyword(section)
                _SECTIONS[section.kind](checker, section)


def _set_signature(
    checker: Checker, definition: Definition[Type | None], node: Node, parameters: Node, result: Node
) -> None:
    definition.extent = node
    definition.parameters = tuple(checker.source_line(item) for item in parameters.children)
    head = checker.source_line(Span(node.start, parameters.start))
    tail = f" : {checker.source_line(result)}" if result else ""
    definition.signature = f"{head}({', '.join(definition.parameters)}){tail}"


def _parameters(checker: Checker, parameters: Node) -> None:
    for token, written in (parameter.children for parameter in parameters.children):
        typed = Typed(checker.read_type(written))
        if not types.is_declarable(typed.type):
            report_undeclarable(checker, token, typed.type)
            typed = UNKNOWN_VALUE
        elif not types.is_passable(typed.type):
            checker.report(codes.INVALID_TYPE, written, f"{checker.spell(typed.type)} cannot be passed as an argument")
            typed = UNKNOWN_VALUE
        checker.bind_new(token, typed, "parameter", parameters)


def _otherwise(checker: Checker, section: Node) -> None:
    if failure := section.children[-1]:
        checker.infer(failure)


def _senders(checker: Checker, section: Node) -> None:
    for sender in alternatives(section.children[0]):
        if shape := checker.asset_named(sender):
            checker.infer(sender)
            if not types.same(shape.key, ADDRESS):
                message = (
                    f"the key of {checker.spell(shape.type)} must be an address, but is {checker.spell(shape.key)}"
                )
                checker.report(codes.TYPE_MISMATCH, sender, message)
        elif sender.kind != "any":
            checker.infer(sender, ADDRESS)
    _otherwise(checker, section)


def _state(checker: Checker, token: Node) -> None:
    name, at = name_of(token), name_span(token)
    unit = checker.names.states()
    states = enumeration_of(unit).constructors if unit else {}
    checker.facts.offer(
        at, lambda: [Candidate(state, symbol_of(unit, "constructor", state)) for state in states if unit]
    )
    if unit and name in states:
        checker.facts.refer(at, symbol_of(unit, "constructor", name))
        other = checker.names.find(name)
        if other and other.unit is not unit and other.replaces and other.phase > Phase.STATES:
            message = f"{quoted(name)} is no longer a state here, since {other.described} has its name"
            related = [Related(other.symbol, "this replaces it")]
            checker.report(codes.UNKNOWN_NAME, at, message, help=f"rename the {other.kind}", related=related)
    elif not checker.names.may_be_declared(name):
        message = messages.unknown_name(name, "state")
        if unit is None:
            message += ": this file declares no `states`"
        checker.facts.report_unknown(codes.UNKNOWN_NAME, at, name, message, states)


def _state_is(checker: Checker, section: Node) -> None:
    _state(checker, section.children[0])
    _otherwise(checker, section)


def _from_states(checker: Checker, section: Node) -> None:
    origins = alternatives(section.children[0])
    for origin in origins:
        if origin.kind == "name":
            _state(checker, origin.children[1])
        elif origin.kind != "any" or len(origins) > 1:
            checker.report(codes.INVALID_EXPRESSION, origin, "`from` takes `any`, or states joined by `or`")


def _to_state(checker: Checker, section: Node) -> None:
    token, condition, effect = section.children
    _state(checker, token)
    is_dead = bool(condition) and evaluation.is_false(checker.infer(condition, BOOL).outcome)
    if effect:
        checker.check_block(effect.children[0], is_dead=is_dead)


def _constants(checker: Checker, section: Node) -> None:
    for item in section.children:
        token, value_node, *failure = item.children
        value = checker.infer(value_node)
        if failure:
            value = unwrapped(checker, value_node, value, "?is")
            checker.check_failure(failure[0], types.is_michelson_type)
        checker.bind_new(token, value, "const", item)


def _conditions(checker: Checker, section: Node) -> None:
    for token, condition, failure in (item.children for item in section.children):
        definition = checker.declare(token, "label", SymbolKind.CONSTANT, None)
        checker.labels.setdefault(definition.name, definition.symbol)
        checker.infer(condition, BOOL)
        if failure:
            checker.check_failure(failure, types.is_michelson_type)


_SECTIONS: dict[str, InstructionRule] = {
    "no_transfer": _otherwise,
    "accept_transfer": _otherwise,
    "sourced_by": _senders,
    "called_by": _senders,
    "state_is": _state_is,
    "constants": _constants,
    "require": _conditions,
    "fail_if": _conditions,
    "function": _function,
    "effect": lambda checker, section: checker.check_block(section.children[0]),
    "from_states": _from_states,
    "to_state": _to_state,
}
DECLARATIONS: dict[str, InstructionRule] = {
    **dict.fromkeys(("function", "view"), _function),
    **dict.fromkeys(("entry", "getter", "transition"), _entry),
}
