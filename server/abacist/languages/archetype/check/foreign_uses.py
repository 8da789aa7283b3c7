"""Says what to write for a name or a form that an older Archetype or another language has."""

from collections.abc import Collection, Sequence

from abacist.languages.archetype.check.checker import Checker, Typed
from abacist.languages.archetype.check.conversions import enclosed
from abacist.languages.archetype.data.types import ASSET_CONTAINER_KINDS, MAP_KINDS, UNKNOWN, Type
from abacist.languages.archetype.library.builtin_assets import ASSET_METHODS
from abacist.languages.archetype.library.builtins import FUNCTION_NAMES, FUNCTIONS, select_function
from abacist.languages.archetype.library.foreign_names import (
    FOREIGN_METHODS,
    LOOKUP_METHODS,
    RENAMED_FUNCTIONS,
    RENAMED_METHODS,
    REWRITTEN_FUNCTIONS,
    Rewrite,
)
from abacist.languages.archetype.library.pitfalls import find_crash
from abacist.languages.archetype.names.lookup import NAMES
from abacist.languages.archetype.syntax.habits import (
    BRACES_MAKE_A_RECORD,
    RENAMED_TYPED_FUNCTIONS,
    USE_BEGIN,
    word_for,
)
from abacist.languages.archetype.syntax.lexer import name_of
from abacist.languages.archetype.syntax.nodes import bare, name_span, plain_name
from abacist.semantics import codes, messages
from abacist.semantics.overloads import Selection
from abacist.semantics.spelling import similar_names
from abacist.syntax.tree import Node
from abacist.text.spans import Edit, Fix, Span, replacement
from abacist.text.wording import nearest, quoted

_ASSETS = frozenset({"asset"})


def _is_undeclared(checker: Checker, name: str) -> bool:
    return not (checker.scopes.get(name) or checker.names.declarations(name) or checker.names.may_be_declared(name))


def report_foreign_call(checker: Checker, node: Node, is_instruction: bool) -> bool:
    """Whether this calls such a function. If so, it is reported, and its arguments are checked."""
    scope, token, arguments = node.children
    name, at = name_of(token), name_span(token)
    if scope or not (name in RENAMED_FUNCTIONS or name in REWRITTEN_FUNCTIONS) or not _is_undeclared(checker, name):
        return False
    operands = [checker.synthesize(item, UNKNOWN) for item in arguments.children]
    if new := RENAMED_FUNCTIONS.get(name):
        fixes = [replacement(at, new, preferred=True)] if _takes(new, operands) and not is_instruction else []
        checker.report(codes.UNKNOWN_NAME, at, messages.old_name(name, new), help=f"write `{new}`", fixes=fixes)
    else:
        rewrite = REWRITTEN_FUNCTIONS[name]
        fixes = _rewritten(checker, node, rewrite, operands) if rewrite.is_instruction == is_instruction else []
        checker.report(codes.UNKNOWN_NAME, at, f"Archetype has no `{name}`", help=rewrite.advice, fixes=fixes)
    return True


def _takes(function: str, operands: Sequence[Typed]) -> bool:
    selection = select_function(function, tuple(operand.type for operand in operands))
    return isinstance(selection, Selection) and not find_crash(selection, [operand.outcome for operand in operands])


def _rewritten(checker: Checker, call: Node, rewrite: Rewrite, operands: Sequence[Typed]) -> list[Fix]:
    nodes = call.children[2].children
    form = next((form for form in rewrite.forms if form.count("{") == len(nodes)), None)
    if form is None or (rewrite.takes and operands[0].type.kind not in rewrite.takes):
        return []
    first = checker.source(nodes[0]) if rewrite.is_instruction else enclosed(checker.text, nodes[0])
    written = form.format(first, *map(checker.source, nodes[1:]))
    is_same = rewrite.is_same and form == rewrite.forms[-1]
    return [replacement(call, written, f"Write {quoted(written)}", preferred=is_same)]


def report_renamed_typed_call(checker: Checker, chain: Node) -> bool:
    """Whether this chain of comparisons is meant as a call, such as `entrypoint<nat>(a, b)`. If so, it is reported."""
    first, opener, *_, closer, arguments = chain.children
    name = name_of(plain_name(first))
    new = RENAMED_TYPED_FUNCTIONS.get(name)
    if new is None or (opener.kind, closer.kind) != ("<", ">") or not _is_undeclared(checker, name):
        return False
    edits = [Edit(first.start, first.end, new)]
    if arguments.kind == "nothing":
        edits.append(Edit(arguments.start, arguments.end, "([])"))
    fix = Fix(f"Write `{new}`", tuple(edits), preferred=True)
    checker.report(codes.UNKNOWN_NAME, first, messages.old_name(name, new), help=f"write `{new}`", fixes=[fix])
    with checker.quietly():
        checker.check_parts([arguments])
    return True


def report_unknown_method(checker: Checker, node: Node, receiver: Type, methods: Collection[str]) -> None:
    receiver_node, token, arguments = node.children
    if report_misspelt_asset(checker, receiver_node, receiver):
        return
    name, at = name_of(token), name_span(token)
    owner = "an asset" if receiver.kind in ASSET_CONTAINER_KINDS else checker.spell(receiver)
    message = messages.unknown_member(owner, name, "method")
    meant = [other for other in FOREIGN_METHODS.get(name, ()) if other in methods]
    function = "length" if "length" in FOREIGN_METHODS.get(name, ()) else name
    fixes = []
    if RENAMED_METHODS.get(name, "") in methods:
        new = RENAMED_METHODS[name]
        message, advice = messages.old_name(name, new), f"write `{new}`"
        fixes = [replacement(at, new, preferred=True)]
    elif name in LOOKUP_METHODS and receiver.kind in (*MAP_KINDS, "collection"):
        advice = f"write {quoted(f'{checker.source(receiver_node)}[key]')}, which gives an option"
        if len(arguments.children) == 1:
            index = f"[{checker.source(arguments.children[0])}]"
            fixes = [replacement(Span(receiver_node.end, node.end), index, f"Write {quoted(index)}")]
    elif meant:
        advice = "write `prepend`, which adds at the front" if meant[0] == "prepend" else f"write `{meant[0]}`"
        fixes = [replacement(at, meant[0])] if _has_count(receiver, meant[0], len(arguments.children)) else []
    elif function in FUNCTION_NAMES and not methods:
        advice = f"call it as a function: {quoted(function + '(..)')}"
        if not arguments.children and _takes(function, [Typed(receiver)]):
            written = f"{function}({checker.source(bare(receiver_node))})"
            fixes = [replacement(node, written, f"Write {quoted(written)}", preferred=True)]
    else:
        checker.facts.report_unknown(codes.UNKNOWN_MEMBER, at, name, message, methods)
        return
    checker.report(codes.UNKNOWN_MEMBER, at, message, help=advice, fixes=fixes)


def _has_count(receiver: Type, method: str, count: int) -> bool:
    if receiver.kind in ASSET_CONTAINER_KINDS:
        return len(ASSET_METHODS[method].parameters) == count
    return any(len(signature.parameters) == count + 1 for signature in FUNCTIONS[method].signatures)


def report_misspelt_asset(checker: Checker, node: Node, found: Type) -> bool:
    """For a name that is used as a container and is none, as `balance` for `balances`. Whether it is reported."""
    token = plain_name(node)
    if not token or found.arguments:
        return False
    name = name_of(token)
    similar = similar_names(checker.names.file, NAMES, name)
    asset = nearest(name, [other for other in similar if checker.names.find_kind(other, _ASSETS)])
    if asset:
        message = f"{quoted(name)} has type {checker.spell(found)}, and is not an asset"
        advice, fix = f"did you mean the asset {quoted(asset)}?", replacement(name_span(token), asset)
        checker.report(codes.TYPE_MISMATCH, node, message, help=advice, fixes=[fix])
    return asset is not None


def report_braces(checker: Checker, record: Node) -> bool:
    """Whether this record, which stands as an instruction, is meant as a block. If so, it is reported."""
    scope, *items = record.children
    if scope or not items or not all(map(_is_instruction, items)):
        return False
    edits = word_for(checker.text, record.start, "begin"), word_for(checker.text, record.end - 1, "end")
    fix = Fix("Write `begin .. end`", edits, preferred=True)
    checker.report(codes.MISPLACED_CONSTRUCT, record, BRACES_MAKE_A_RECORD, help=USE_BEGIN, fixes=[fix])
    return True


def _is_instruction(item: Node) -> bool:
    if item.kind == "field_value":
        return item.children[1].kind != "="
    return item.kind in ("call", "method_call", "match", "emit")
