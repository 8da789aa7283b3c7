"""Checks the arguments of a native, and tells the functions among them what they will be called with."""

from collections.abc import Sequence

from abacist.languages.pact.check import columns, placement
from abacist.languages.pact.check.checker import (
    UNKNOWN_VALUE,
    Argument,
    Checker,
    Function,
    Typed,
    greatest_doubt,
)
from abacist.languages.pact.check.expressions import infer_binding, infer_lambda
from abacist.languages.pact.data import types
from abacist.languages.pact.data.types import UNKNOWN, Type
from abacist.languages.pact.library.builtins import passed_to
from abacist.languages.pact.library.natives import Native
from abacist.languages.pact.library.traits import Binds
from abacist.languages.pact.names.modules import Doubt
from abacist.semantics.symbols import SymbolKind
from abacist.syntax.tree import Node


def check_arguments(
    checker: Checker, function: Function, native: Native, nodes: Sequence[Node], is_extended: bool
) -> list[Argument]:
    """Values come first, since they give the types of the parameters of the lambdas among the arguments."""
    first = len(function.supplied)
    count = first + len(nodes) + (1 if is_extended else 0)
    count = next((allowed for allowed in native.counts if allowed >= count), count)
    functions = native.functions(count)
    if not functions:
        has_too_many = native.counts and count > native.counts[-1]
        check = checker.infer if has_too_many or native.passes_functions else checker.value
        return [
            Argument(node, _as_taken(checker, native, position, node, check(node)))
            for position, node in enumerate(nodes, first)
        ]
    given = [*(argument.typed for argument in function.supplied), *[UNKNOWN_VALUE] * (count - first)]
    for position, node in enumerate(nodes, first):
        if position not in functions:
            # A binding that comes too early shows that an argument is missing, which is reported for the call.
            typed = checker.infer(node) if node.kind == "binding" else checker.value(node)
            given[position] = _as_taken(checker, native, position, node, typed)
    is_whole_call = len(given) == len(nodes) and not is_extended
    for position, node in enumerate(nodes, first):
        if position in functions:
            given[position] = _function_argument(checker, native, position, node, given)
            if checker.dialect.natives_match_written_functions and is_whole_call:
                placement.check_function_form(checker, native, Argument(node, given[position]))
    return [Argument(node, given[position]) for position, node in enumerate(nodes, first)]


def doubt_of_calling(checker: Checker, native: Native, given: Sequence[Typed]) -> Doubt:
    """A loop calls its function only if it has items. No error rests on items that running a definition gave."""
    lists = [given[position] for position in native.traits.loops_over]
    has_items = all(
        columns.has_items(typed) and (typed.sources or id(typed.outcome) not in checker.results_of_runs)
        for typed in lists
    )
    return Doubt.NONE if has_items else Doubt.IF_ANY


def passed_values(checker: Checker, native: Native, position: int, given: Sequence[Typed]) -> list[Typed]:
    """What a native passes to the function that is its argument at `position`."""
    doubt = max(greatest_doubt(given), doubt_of_calling(checker, native, given))
    keys = native.traits.keys
    if keys and keys.passes_field and isinstance(key := given[keys.keys_at].outcome, str):
        return [Typed(types.field_of(given[keys.holder_at].type, key) or UNKNOWN, doubt=doubt)]
    return [Typed(type_, doubt=doubt) for type_ in passed_to(native.name, position, [typed.type for typed in given])]


def _as_taken(checker: Checker, native: Native, position: int, node: Node, typed: Typed) -> Typed:
    """A table or an object, as this native sees it."""
    if native.traits.reads_rows and typed.type.kind == "table" and checker.names.is_upgrade:
        return typed._replace(doubt=max(typed.doubt, Doubt.UPGRADED))
    if not checker.dialect.mixes_tables_and_objects or typed.type.kind not in types.WITH_SCHEMA:
        return typed
    local = checker.scopes.get(node.text) if node.kind == "NAME" else None
    if local is None or local.kind is not SymbolKind.PARAMETER:
        return typed
    # The annotation lets both a table and an object pass, so the parameter is whichever the native needs.
    return typed._replace(type=typed.type._replace(kind="table" if native.takes_table(position) else "object"))


def _function_argument(checker: Checker, native: Native, position: int, node: Node, given: Sequence[Typed]) -> Typed:
    if node.kind == "lambda":
        return checker.record(node, infer_lambda(checker, node, passed_values(checker, native, position, given)))
    if node.kind == "binding":
        return infer_binding(checker, node, _bound_object(checker, native, position, given))
    traits = native.traits
    if traits.extends_written_call or (checker.dialect.extends_every_written_call and traits.binds is None):
        return checker.infer_extended(node)
    return checker.infer(node)


def _bound_object(checker: Checker, native: Native, position: int, given: Sequence[Typed]) -> Typed:
    """The object or table whose fields a binding names."""
    binds = native.traits.binds
    if binds is Binds.OBJECT:
        return given[0]
    if binds is Binds.ROW:
        return given[0]._replace(sources=())
    passed = next(iter(passed_values(checker, native, position, given)), UNKNOWN_VALUE)
    if binds is Binds.ROW_OR_DEFAULT:
        table, _, default, _ = given
        return _row_or_default(passed, table.type, default.type)
    return passed


def _row_or_default(passed: Typed, table: Type, default: Type) -> Typed:
    """The default may have other fields than the row, and other types. A field is there if either has it."""
    row, other = dict(table.fields), dict(default.fields)
    is_exact = table.is_exact and default.is_exact
    fields = {name: types.join((row.get(name, UNKNOWN), other.get(name, UNKNOWN))) for name in (*row, *other)}
    type_ = types.object_of(fields, table.name, table.module, is_exact)
    return passed._replace(type=type_, doubt=passed.doubt if is_exact else Doubt.GUESSED)
