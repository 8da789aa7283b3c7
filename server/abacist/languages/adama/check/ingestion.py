"""Checks `<-`, which copies the fields of one record or message into another."""

from functools import partial
from typing import NamedTuple

from abacist.languages.adama.check.checker import Checker, field_candidates
from abacist.languages.adama.check.conversions import AWAITING, default_source, rewritten
from abacist.languages.adama.codes import INVALID_INGESTION
from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import STRUCTURES, UNKNOWN, Type
from abacist.languages.adama.names.declarations import Field, Shape
from abacist.languages.adama.syntax.nodes import entries_of, object_literals
from abacist.semantics import codes, messages
from abacist.syntax.tree import Node
from abacist.text.spans import Edit, Fix
from abacist.text.wording import quoted

# Each node, target and source that has been met. Types may be recursive, and many fields may lead to the same pair.
_Seen = set[tuple[Node, Type, Type]]


def is_ingestible(type_: Type) -> bool:
    """Whether `<-` fills a place of this type piece by piece."""
    while type_.kind == "maybe":
        type_ = type_.arguments[0]
    return type_.kind in (*STRUCTURES, "table") or (type_.kind == "map" and type_.is_stored)


def check_ingestion(checker: Checker, node: Node, target: Type, source: Type, seen: _Seen | None = None) -> None:
    """`node` is the right side of `<-`, or the smallest part of it that is written out and gives the source."""
    while target.kind == "maybe":
        target = target.arguments[0]
    seen = seen or set()
    if target.kind == "unknown" or source.kind == "unknown" or (node, target, source) in seen:
        return
    seen.add((node, target, source))
    if target.kind == "map" and source.kind == "map":
        if not checker.fits(target.arguments[0], source.arguments[0]):
            checker.report(INVALID_INGESTION, node, f"the keys of {quoted(source)} do not fit {quoted(target)}")
        elif is_ingestible(target.arguments[1]):
            check_ingestion(checker, node, target.arguments[1], source.arguments[1], seen)
        elif not checker.fits(target.arguments[1], source.arguments[1]):
            checker.report(INVALID_INGESTION, node, f"the values of {quoted(source)} do not fit {quoted(target)}")
        return
    row = target.arguments[0] if target.kind == "table" else target
    item = source.arguments[0] if source.kind == "array" or types.is_plain_list(source) else source
    if row.kind in STRUCTURES and item.kind in STRUCTURES:
        _ingest_fields(checker, node, row, item, seen)
    elif source.kind == "future":
        message, fix = f"{quoted(target)} cannot ingest {quoted(source)}", rewritten(checker.text, node, "{}.await()")
        is_whole = node.kind in ("NAME", "call") and source.arguments[0].kind in ("message", "array")
        checker.report(INVALID_INGESTION, node, message, help=AWAITING, fixes=[fix] if is_whole else [])
    elif row.kind != "unknown" and item.kind != "unknown":
        advice = "it takes a map" if row.kind == "map" else "it takes a message or record, or an array or list of them"
        checker.report(INVALID_INGESTION, node, f"{quoted(target)} cannot ingest {quoted(source)}", help=advice)


class _Copy(NamedTuple):
    """The ingestion of one record or message into another."""

    node: Node
    target: Type
    source: Type
    written: dict[str, tuple[Node, Node]]  # The key and value of each field that a literal writes out.
    seen: _Seen


def _ingest_fields(checker: Checker, node: Node, target: Type, source: Type, seen: _Seen) -> None:
    wanted, given = checker.shape(target), checker.shape(source)
    copy = _Copy(node, target, source, _record_keys(checker, node, wanted), seen)
    has_lost_field = False
    for name, field in given.fields.items():
        if name in wanted.fields:
            _ingest_field(checker, copy, name, wanted.fields[name], field)
        elif not (field.is_lossy or wanted.is_open):
            has_lost_field = True
            _report_lost_field(checker, copy, name, field)
    missing = {name: field for name, field in wanted.fields.items() if field.is_required and name not in given.fields}
    # A lost field may be a misspelling of the missing one.
    if missing and not (given.is_open or has_lost_field):
        message = messages.missing_fields(quoted(target), missing)
        checker.report(codes.MISSING_FIELD, node, message, fixes=_fixes_adding(node, missing))


def _record_keys(checker: Checker, node: Node, wanted: Shape) -> dict[str, tuple[Node, Node]]:
    """Record the keys of the literals in `node` as uses of the target's fields. Gives the first entry of each name."""
    written: dict[str, tuple[Node, Node]] = {}
    for literal in object_literals(node):
        for name, (key, value) in entries_of(literal).items():
            written.setdefault(name, (key, value))
            checker.facts.offer(key, partial(field_candidates, wanted), with_locals=key is value)
            if name in wanted.fields and (symbol := wanted.fields[name].symbol):
                checker.facts.refer(key, symbol, writes=True)
    return written


def _report_lost_field(checker: Checker, copy: _Copy, name: str, field: Field) -> None:
    message = f"{messages.unknown_member(quoted(copy.target), name)}, so it would be lost"
    if name in copy.written:
        key, _ = copy.written[name]
        checker.facts.report_unknown(INVALID_INGESTION, key, name, message, checker.shape(copy.target).fields)
    elif field.symbol and copy.source.kind == "message":
        advice = f"to drop it, declare it `lossy` in {quoted(copy.source)}"
        checker.report(INVALID_INGESTION, copy.node, message, help=advice)
    else:
        checker.report(INVALID_INGESTION, copy.node, message)


def _ingest_field(checker: Checker, copy: _Copy, name: str, target_field: Field, source_field: Field) -> None:
    wanted, found = target_field.type, source_field.type
    key, value = copy.written.get(name, (copy.node, copy.node))
    if wanted is None:
        checker.report(codes.READ_ONLY, key, messages.read_only(name, f"it is a formula of {quoted(copy.target)}"))
    elif found is None:
        message = f"`<-` cannot read the formula {quoted(name)} of {quoted(copy.source)}"
        checker.report(INVALID_INGESTION, copy.node, message)
    elif is_ingestible(wanted):
        check_ingestion(checker, value, wanted, found, copy.seen)
    elif checker.fits(wanted, types.content(found)):
        return
    elif name in copy.written:
        checker.report_mismatch(value, found, wanted)
    else:
        message = (
            f"{quoted(name)} is {quoted(found)} in {quoted(copy.source)}, but {quoted(wanted)} in {quoted(copy.target)}"
        )
        checker.report(codes.TYPE_MISMATCH, copy.node, message)


def _fixes_adding(node: Node, missing: dict[str, Field]) -> list[Fix]:
    defaults = {name: default_source(field.type or UNKNOWN) for name, field in missing.items()}
    if node.kind != "object" or not all(defaults.values()):
        return []
    added = ", ".join(f"{name}: {default}" for name, default in defaults.items())
    end, has_entries = node.children[-1].end, len(node.children) > 1
    return [Fix("Add the required fields", (Edit(end, end, f", {added}" if has_entries else added),))]
