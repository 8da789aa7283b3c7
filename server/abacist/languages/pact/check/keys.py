"""Checks the keys, the row or the items in a call of a native against the schema or the type that they must fit."""

from collections.abc import Sequence
from typing import NamedTuple

from abacist.languages.pact.check import columns
from abacist.languages.pact.check.checker import Argument, Checker, Typed
from abacist.languages.pact.check.records import check_records
from abacist.languages.pact.data import types
from abacist.languages.pact.library.natives import Native
from abacist.languages.pact.library.traits import Binds, Keys
from abacist.languages.pact.names.modules import Doubt
from abacist.languages.pact.syntax.lexer import inside_of, string_of
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.semantics import codes
from abacist.semantics.diagnostics import Severity
from abacist.syntax.tree import Node
from abacist.text.wording import quoted


class CheckedKeys(NamedTuple):
    field: Typed | None = None  # For a native that gives a field.
    is_reported: bool = False


_NOTHING = CheckedKeys()


def check_keys(checker: Checker, native: Native, arguments: Sequence[Argument]) -> CheckedKeys:
    traits, reported, field = native.traits, len(checker.facts.diagnostics), None
    if traits.writes_row and arguments[0].typed.type.kind == "table":
        (_, table), _, (node, row) = arguments
        columns.check_object(checker, node, row, table, codes.TYPE_MISMATCH, is_whole=traits.needs_every_column)
        keys = (pair.children[0] for source in row.sources if source.kind == "object" for pair in source.children)
        checker.facts.mark_written({inside_of(key).end for key in keys} | {arguments[0].node.end})
    elif traits.item_type:
        node, items = arguments[0]
        wanted = Typed(types.list_of(traits.item_type))
        columns.expect(checker, node, items, wanted, codes.ARGUMENT_TYPE, f"the list for {quoted(native.name)}")
    elif traits.record:
        check_records(checker, traits.record, arguments[0])
    elif traits.binds is Binds.ROW_OR_DEFAULT:
        (_, table), _, (_, default), _ = arguments
        columns.refer_keys(checker, default, table.type)
    elif traits.keys and len(arguments) == traits.keys.argument_count:
        field = _check_named_keys(checker, native, traits.keys, arguments)
    else:
        return _NOTHING
    return CheckedKeys(field, len(checker.facts.diagnostics) > reported)


def _check_named_keys(checker: Checker, native: Native, keys: Keys, arguments: Sequence[Argument]) -> Typed | None:
    (node, given), holder = arguments[keys.keys_at], arguments[keys.holder_at].typed
    if keys.are_in_items:
        holder = Typed(types.element_of(holder.type), doubt=holder.doubt)
    if holder.type.kind not in types.WITH_SCHEMA:
        return None
    if isinstance(given.outcome, str):
        if keys.tests_presence:
            checker.optional_keys.add(given.outcome)
        found = columns.field(checker, node, given.outcome, holder, keys.are_required)
        return found if keys.gives_field else None
    for key in (item for source in given.sources for item in source.children if item.kind in STRINGS):
        name = string_of(key)
        columns.field(checker, key, name, holder, keys.are_required)
        if keys.if_absent and types.field_of(holder.type, name) is None:
            if native.traits.reads_rows:
                checker.optional_keys.add(name)  # An old row may have it.
            _warn_of_absent(checker, key, holder, keys.if_absent)
    return None


def _warn_of_absent(checker: Checker, key: Node, holder: Typed, advice: str) -> None:
    if holder.doubt is Doubt.GUESSED:
        return
    name = string_of(key)
    near = checker.facts.suggest(inside_of(key), name, types.fields_by_name(holder.type))
    checker.facts.report(
        codes.UNKNOWN_MEMBER,
        key,
        columns.no_field_message(holder.type, name),
        help=[near.help, advice] if near else advice,
        fixes=[near.fix] if near else [],
        severity=Severity.WARNING,
    )
