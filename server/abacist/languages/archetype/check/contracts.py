"""Calls to other contracts: transfers, events, entrypoints, views and origination."""

from collections.abc import Mapping, Sequence

from abacist.languages.archetype.check.checker import UNKNOWN_VALUE, Checker, ExpressionRule, InstructionRule, Typed
from abacist.languages.archetype.check.imports import check_michelson_file
from abacist.languages.archetype.check.records import item_values
from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.literals import string_content
from abacist.languages.archetype.data.types import ADDRESS, KEY_HASH, OPERATION, STRING, TEZ, UNKNOWN, Type
from abacist.languages.archetype.library.builtins import FUNCTION_NAMES
from abacist.languages.archetype.names.declarations import Field, head_of, variables_of
from abacist.languages.archetype.names.lookup import ENTRY_KINDS, KINDS, Declared, Import, Namespace
from abacist.languages.archetype.names.michelson import Interface, inline_storage, interface_of
from abacist.languages.archetype.names.resolution import candidates_in, find_import, report_missing
from abacist.languages.archetype.syntax.lexer import name_of
from abacist.languages.archetype.syntax.nodes import bare, literal_token, name_span
from abacist.semantics import codes, messages
from abacist.semantics.symbols import Candidate, SymbolKind
from abacist.syntax.tree import ABSENT, Node
from abacist.text.wording import quoted, wrong_count

_VIEWS = frozenset({"view"})


def pass_arguments(checker: Checker, call: Node, token: Node, callee: Declared, nodes: Sequence[Node]) -> list[Typed]:
    """Check and record a call of one of the user's functions, views or entries. Give the arguments if all are there."""
    head = head_of(callee.unit)
    given = []
    if head.parameters is not None and checker.check_count(call, callee.name, len(head.parameters), len(nodes)):
        given = [checker.argument(node, wanted.type) for node, wanted in zip(nodes, head.parameters, strict=True)]
    else:
        checker.check_parts(nodes)
    checker.facts.refer(name_span(token), callee.symbol)
    checker.facts.call(name_span(token), callee.symbol, call, nodes, None, [item.type for item in given], head.result)
    return given


def string_literal(checker: Checker, node: Node, what: str) -> None:
    if checker.infer(node).type != UNKNOWN and not literal_token(node, "STRING"):
        checker.report(codes.ARGUMENT_TYPE, node, f"{what} must be written as a literal {checker.spell(STRING)}")


def _find_callee(
    checker: Checker, names: Namespace | None, token: Node, noun: str, kinds: frozenset[str], offers_views: bool = False
) -> Declared | None:
    if names is None:
        return None
    offered = kinds | _VIEWS if offers_views else kinds
    checker.facts.offer(name_span(token), lambda: candidates_in(names, offered))
    declared = names.find_kind(name_of(token), kinds)
    if declared is None:
        report_missing(names, checker.facts, token, noun, kinds)
    elif names.unit:
        checker.report_hidden(token)
    return declared


def _find_view(checker: Checker, names: Namespace | None, token: Node) -> Declared | None:
    view = _find_callee(checker, names, token, "view", _VIEWS)
    if view and not (head := head_of(view.unit)).is_onchain:
        message = f"{quoted(view.name)} is an off-chain view, so a contract cannot call it"
        checker.report(codes.NOT_CALLABLE, name_span(token), message, help="declare it `onchain offchain`")
    elif view and head.result is None:
        checker.report(codes.NOT_CALLABLE, name_span(token), f"the view {quoted(view.name)} has no result type")
    return view


def _self_member(checker: Checker, node: Node, expected: Type | None) -> Typed:
    token, arguments = node.children
    if not arguments:
        # The user may be about to write the call of a view.
        entry = _find_callee(checker, checker.names, token, "entrypoint", ENTRY_KINDS, offers_views=True)
        if entry is None:
            return UNKNOWN_VALUE
        checker.facts.refer(name_span(token), entry.symbol)
        return Typed(types.contract_of(head_of(entry.unit).argument))
    view = _find_view(checker, checker.names, token)
    if view is None:
        return checker.check_parts(arguments.children)
    pass_arguments(checker, node, token, view, arguments.children)
    return Typed(types.option_of(head_of(view.unit).result or UNKNOWN))


def imported_view(checker: Checker, node: Node) -> Typed | None:
    """`other(address).view(argument)`, or None if this method call is not of that form."""
    receiver, token, arguments = node.children
    target = bare(receiver)
    if target.kind != "call" or target.children[0]:
        return None
    name, addresses = name_of(target.children[1]), target.children[2].children
    if not _may_be_import(checker.names, name):
        return None
    imported = find_import(checker.names, checker.facts, target.children[1])
    view = _find_view(checker, imported and checker.names.inside(imported), token)
    argument = result = UNKNOWN
    if view:
        checker.facts.refer(name_span(token), view.symbol)
        argument, result = head_of(view.unit).argument, head_of(view.unit).result or UNKNOWN
    elif interface := _interface(imported):
        offered = {name: types.lambda_of(*signature) for name, signature in interface.views.items()}
        argument, result = _michelson_member(checker, token, "view", offered).arguments or (UNKNOWN, UNKNOWN)
    _check_one_argument(checker, target, addresses, ADDRESS)
    _check_one_argument(checker, node, arguments.children, argument)
    return Typed(types.option_of(result))


def _check_one_argument(checker: Checker, call: Node, nodes: Sequence[Node], wanted: Type) -> None:
    if checker.check_count(call, name_of(call.children[1]), 1, len(nodes)):
        checker.argument(nodes[0], wanted)
    else:
        checker.check_parts(nodes)


def _may_be_import(names: Namespace, name: str) -> bool:
    if not name:
        return False
    if name in names.imports():
        return True
    return names.has_unnamed_import() and not names.declarations(name) and name not in FUNCTION_NAMES


def _interface(imported: Import | None) -> Interface | None:
    return interface_of(imported.unit.file, imported.path) if imported and imported.is_michelson else None


def _michelson_member(checker: Checker, token: Node, noun: str, members: Mapping[str, Type]) -> Type:
    """The type of an entrypoint or a view of a Michelson contract."""
    name, at = name_of(token), name_span(token)
    checker.facts.offer(
        at, lambda: [Candidate(member, None, SymbolKind.METHOD, str(type_)) for member, type_ in members.items()]
    )
    if name not in members:
        message = messages.unknown_member("this contract", name, noun)
        checker.facts.report_unknown(codes.UNKNOWN_NAME, at, name, message, members)
    return members.get(name, UNKNOWN)


def _michelson_type(checker: Checker, node: Node) -> Type:
    type_ = checker.read_type(node)
    if types.is_michelson_type(type_):
        return type_
    checker.report(codes.INVALID_TYPE, node, f"{checker.spell(type_)} cannot pass between contracts")
    return UNKNOWN


def _self_contract(checker: Checker, node: Node, expected: Type | None) -> Typed:
    return Typed(types.contract_of(checker.read_type(node.children[1])))


def _entrypoint(checker: Checker, node: Node, expected: Type | None) -> Typed:
    written, name, address, *failure = node.children
    contract = types.contract_of(_michelson_type(checker, written))
    string_literal(checker, name, "the entrypoint's name")
    checker.argument(address, ADDRESS)
    if not failure:
        return Typed(types.option_of(contract))
    checker.infer(failure[0])
    return Typed(contract)


def _call_view(checker: Checker, node: Node, expected: Type | None) -> Typed:
    written, address, name, argument = node.children
    checker.argument(address, ADDRESS)
    string_literal(checker, name, "the view's name")
    checker.infer(argument)
    return Typed(types.option_of(_michelson_type(checker, written)))


def create_contract(checker: Checker, node: Node) -> Typed:
    nodes = node.children[2].children
    if len(nodes) in (3, 4):
        source, delegate, amount, *storage = nodes
        checker.argument(delegate, types.option_of(KEY_HASH))
        checker.argument(amount, TEZ)
        _originate(checker, node, bare(source), storage[0] if storage else ABSENT)
    else:
        message = wrong_count("create_contract", (3, 4), len(nodes))
        checker.report(codes.ARGUMENT_COUNT, node, message, help="the contract, a delegate, an amount, and the storage")
        checker.check_parts(nodes[1:3])
    return Typed(types.tuple_of(OPERATION, ADDRESS))


def _originate(checker: Checker, call: Node, source: Node, storage: Node) -> None:
    """Check the contract that `create_contract` is given, and its storage, which may be ABSENT."""
    if path := literal_token(source, "STRING"):
        _originate_file(checker, call, path, storage)
    elif source.kind == "name":
        _originate_import(checker, call, source.children[1], storage)
    elif source.kind == "michelson_instruction":
        _michelson_storage(checker, call, storage, _inline_storage(checker, source) if storage else UNKNOWN)
    else:
        message = "the contract must be an import's name, the path of a `.tz` file, or `michelson { .. }`"
        checker.report(codes.ARGUMENT_TYPE, source, message)
        _storage_of_unknown(checker, storage)


def _originate_file(checker: Checker, call: Node, token: Node, storage: Node) -> None:
    path = string_content(token.text)
    if path.endswith(".tz"):
        check_michelson_file(checker.facts, token)
        interface = interface_of(checker.unit.file, path)
        _michelson_storage(checker, call, storage, interface.storage if interface else UNKNOWN)
    else:
        advice = "import an Archetype contract, and give its name"
        checker.report(codes.IMPORT_ERROR, token, "a contract's path must end in `.tz`", help=advice)
        _storage_of_unknown(checker, storage)


def _originate_import(checker: Checker, call: Node, token: Node, storage: Node) -> None:
    imported = find_import(checker.names, checker.facts, token)
    if imported and imported.is_michelson:
        interface = _interface(imported)
        _michelson_storage(checker, call, storage, interface.storage if interface else UNKNOWN)
    elif imported and (names := checker.names.inside(imported)):
        _header_arguments(checker, call, names, bare(storage))
    else:
        _storage_of_unknown(checker, storage)


def _michelson_storage(checker: Checker, call: Node, storage: Node, wanted: Type) -> None:
    if storage:
        _pass_to_contract(checker, storage, wanted, "the contract's storage")
    else:
        checker.report(codes.ARGUMENT_COUNT, call, "a Michelson contract needs its storage as a fourth argument")


def _storage_of_unknown(checker: Checker, storage: Node) -> None:
    """Check the storage of a contract that is not known."""
    if bare(storage).kind == "record_literal":
        checker.check_parts(item_values(bare(storage).children[1:]))
    elif storage:
        checker.check_parts([storage])


def _inline_storage(checker: Checker, source: Node) -> Type:
    type_ = inline_storage(source.children[0])
    if type_ is None:
        checker.report(codes.ARGUMENT_TYPE, source, "this contract has no `storage` section")
    return type_ or UNKNOWN


def _header_arguments(checker: Checker, call: Node, names: Namespace, storage: Node) -> None:
    """The values for the parameters in the header of an Archetype contract."""
    headers = names.file.find(KINDS, "header")
    parameters = variables_of(headers[0]) if headers else {}
    contract, items = quoted(names.module), storage.children[1:]
    if storage and (storage.kind != "record_literal" or any(item.kind != "field_value" for item in items)):
        message = f"the parameters of {contract} are given as `{{ name = value; .. }}`"
        checker.report(codes.ARGUMENT_TYPE, storage, message)
        return
    given: list[str] = []
    for item in items:
        _header_argument(checker, names, parameters, item, given)
        given.append(name_of(item.children[0]))
    missing = [name for name, item in parameters.items() if name not in given and not item.has_default]
    are_all_known = set(given) <= set(parameters) and not any(map(names.may_be_declared, parameters))
    if missing and are_all_known:
        checker.report(codes.MISSING_FIELD, storage or call, messages.missing_fields(contract, missing))


def _header_argument(
    checker: Checker, names: Namespace, parameters: Mapping[str, Field], item: Node, given: Sequence[str]
) -> None:
    """One `name = value`. `given` are the names before it."""
    token, operator, value = item.children
    name, at = name_of(token), name_span(token)
    parameter, declared = parameters.get(name), names.find(name)
    checker.infer(value, parameter.type if parameter else UNKNOWN)
    if parameter is None:
        if not names.may_be_declared(name):
            message = messages.unknown_member(quoted(names.module), name, "parameter")
            checker.facts.report_unknown(codes.UNKNOWN_MEMBER, at, name, message, parameters)
        return
    if declared:
        checker.facts.refer(at, declared.symbol)
    if name in given:
        checker.report(codes.DUPLICATE_NAME, at, messages.given_twice(name))
    elif operator.kind not in ("=", ":="):
        checker.report(codes.INVALID_EXPRESSION, operator, "a parameter is set with `=`")
    elif parameter.has_default:
        checker.report(codes.INVALID_EXPRESSION, at, f"{quoted(name)} has a default, so it cannot be given here")
    elif declared and declared.kind == "constant parameter" and not _is_literal(value):
        checker.report(codes.INVALID_EXPRESSION, value, f"{quoted(name)} is `const`, so it must be given a literal")


def _is_literal(node: Node) -> bool:
    """Whether nothing is computed or looked up in it."""
    computed = ("name", "call", "method_call", "binary", "chain", "ternary", "if", "match", "member", "index", "lambda")
    return not any(part.children and (part.kind in computed or part.children[0].kind == "-") for part in node.walk())


def _check_makes_operation(checker: Checker, node: Node, keyword: str) -> None:
    checker.summary.has_effect = True
    if checker.place.in_view:
        checker.report_crash(node, f"`{keyword}` in a view", "a view cannot make operations: move this to an entry")


def _transfer(checker: Checker, node: Node) -> None:
    _check_makes_operation(checker, node, "transfer")
    amount, *rest = node.children
    checker.infer(amount, TEZ if rest else OPERATION)
    match node.kind:
        case "transfer_to":
            checker.infer(rest[0], ADDRESS)
        case "transfer_call":
            checker.infer(rest[0], ADDRESS)
            checker.argument(rest[3], checker.read_type(rest[2]))
        case "transfer_entry":
            _transfer_to_entrypoint(checker, *rest)
        case "transfer_import_entry":
            _transfer_to_import(checker, *rest)
        case "transfer_self":
            if entry := _find_callee(checker, checker.names, rest[0], "entry", ENTRY_KINDS):
                pass_arguments(checker, node, rest[0], entry, rest[1].children)
            else:
                checker.check_parts(rest[1].children)


def _transfer_to_entrypoint(checker: Checker, token: Node, argument: Node) -> None:
    type_ = checker.infer(Node("name", token.start, token.end, children=(ABSENT, token))).type
    local = checker.scopes.get(name_of(token))
    if type_.kind not in ("contract", "unknown"):
        advice = "`get_entrypoint` finds the entrypoint of an address" if type_ == ADDRESS else ""
        checker.report_operand(token, "entry", "a value of type `contract<..>`", type_, advice)
    elif local and local.keyword == "loop variable":
        message = "the compiler does not take a loop variable after `entry`"
        checker.report(codes.MISPLACED_CONSTRUCT, token, message, help="copy it into a `const` first")
    elif not local and checker.names.find_kind(name_of(token), frozenset({"constant parameter"})):
        message = "the compiler does not take a constant after `entry`"
        checker.report(codes.MISPLACED_CONSTRUCT, token, message, help="copy it into a local `const` first")
    checker.argument(argument, type_.arguments[0] if type_.kind == "contract" else UNKNOWN)


def _transfer_to_import(checker: Checker, contract: Node, address: Node, token: Node, argument: Node) -> None:
    imported = find_import(checker.names, checker.facts, contract)
    checker.argument(address, ADDRESS)
    entry = _find_callee(checker, imported and checker.names.inside(imported), token, "entry", ENTRY_KINDS)
    wanted = UNKNOWN
    if entry:
        checker.facts.refer(name_span(token), entry.symbol)
        wanted = head_of(entry.unit).argument
    elif interface := _interface(imported):
        wanted = _michelson_member(checker, token, "entrypoint", interface.entrypoints)
    _pass_to_contract(checker, argument, wanted, quoted(name_of(token)))


def _pass_to_contract(checker: Checker, node: Node, wanted: Type, taker: str) -> None:
    """Check a value for another contract. Its type is inferred with no hint, and compared as Michelson sees it."""
    found = checker.infer(node).type
    if not types.fits(_as_michelson(checker, found), _as_michelson(checker, wanted)):
        message = messages.wrong_operand(taker, checker.spell(wanted), checker.spell(found))
        checker.report(codes.ARGUMENT_TYPE, node, message)


def _as_michelson(checker: Checker, type_: Type, around: tuple[Type, ...] = ()) -> Type:
    """The type as Michelson sees it: a record is a tuple, and a tuple's last component is spliced into it."""
    if type_.kind == "record":
        shape = checker.shape(type_)
        if shape is None or not shape.is_complete or type_ in around:
            return UNKNOWN
        layout = shape.layout or types.tuple_of(*(field.type for field in shape.fields.values()))
        return _as_michelson(checker, layout, (*around, type_))
    parts = tuple(_as_michelson(checker, argument, around) for argument in type_.arguments)
    return types.michelson_tuple(parts) if type_.kind == "tuple" else type_._replace(arguments=parts)


def _emit(checker: Checker, node: Node) -> None:
    written, value = node.children
    _check_makes_operation(checker, node, "emit")
    type_ = checker.read_type(written)
    if type_.kind not in ("event", "unknown"):
        checker.report(codes.INVALID_TYPE, written, f"`emit` takes an event, and {checker.spell(type_)} is not one")
    checker.argument(value, type_ if type_.kind == "event" else UNKNOWN)


EXPRESSIONS: dict[str, ExpressionRule] = {
    "self_member": _self_member,
    "self_contract": _self_contract,
    "get_entrypoint": _entrypoint,
    "require_entrypoint": _entrypoint,
    "call_view": _call_view,
}
INSTRUCTIONS: dict[str, InstructionRule] = {
    **dict.fromkeys(("transfer_operation", "transfer_to", "transfer_call", "transfer_self"), _transfer),
    **dict.fromkeys(("transfer_entry", "transfer_import_entry"), _transfer),
    "emit": _emit,
}
