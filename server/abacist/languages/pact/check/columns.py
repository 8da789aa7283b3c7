"""Checks values against annotations, and keys against the schemas whose fields they name."""

import re
from collections.abc import Iterator, Sequence

from abacist.languages.pact.check.checker import UNKNOWN_VALUE, Argument, Checker, Typed, spelled
from abacist.languages.pact.data import types
from abacist.languages.pact.data.types import DECIMAL, INTEGER, STRING, Type
from abacist.languages.pact.data.values import ListValue
from abacist.languages.pact.names.declarations import field_symbol, schema_of, schema_unit
from abacist.languages.pact.names.lookup import import_of
from abacist.languages.pact.names.modules import Trust
from abacist.languages.pact.syntax.lexer import inside_of, string_of
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.semantics import codes
from abacist.semantics.diagnostics import Code, Severity
from abacist.semantics.symbols import Candidate
from abacist.syntax.tree import Node
from abacist.text.spans import Edit, Fix, replacement
from abacist.text.wording import listed, nearest, quoted

_MAX_SOURCES = 8
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_BLANKS = {"integer": "0", "decimal": "0.0", "string": '""', "bool": "false", "list": "[]"}
_WRITES = ("insert", "write", "update")

# For each native that takes keys: where the keys are, where their holder is, and whether a key must be there.
_KEYED = {
    ("at", 2): (0, 1, True),
    ("where", 3): (0, 2, True),
    ("sort", 2): (0, 1, False),
    ("read", 3): (2, 0, False),
    ("select", 3): (1, 0, False),
    **{(name, 2): (0, 1, False) for name in ("contains", "remove", "take", "drop")},
}
# These take a list of keys, and need not fail for one that the schema lacks.
_IF_ABSENT = {
    "sort": "`sort` ignores a field that is not there",
    **dict.fromkeys(("read", "select"), "only a row that an earlier version of the module wrote can have it"),
}
WITH_KEYS = frozenset({*_WRITES, "with-default-read", "concat", *(name for name, _ in _KEYED)})


def sources_of(values: Sequence[Typed]) -> tuple[Node, ...]:
    return tuple(source for typed in values for source in typed.sources)[:_MAX_SOURCES]


def has_items(typed: Typed) -> bool:
    """Whether it is a list that is certainly not empty."""
    if isinstance(typed.outcome, ListValue):
        return bool(typed.outcome.items)
    return bool(typed.sources) and all(source.kind == "list" and source.children for source in typed.sources)


def field(checker: Checker, key: Node, name: str, holder: Typed, is_required: bool, is_put: bool = False) -> Typed:
    """What a key finds in an object or table. If it is written as a string, it becomes a reference to the field."""
    type_, trust = holder.type, holder.trust
    member = schema_unit(checker.names, type_)
    schema = schema_of(member.unit) if member and member.unit else None
    is_written = key.kind in STRINGS
    if member and member.unit and schema:
        unit = member.unit
        if type_.name and not type_.is_exact:
            type_, trust = type_._replace(fields=schema.fields, is_exact=schema.is_exact), max(trust, member.trust)
        symbol = field_symbol(unit, name)
        if is_written and (key.start, symbol) not in checker.columns:
            checker.columns.add((key.start, symbol))
            checker.facts.offer(
                inside_of(key), lambda: (Candidate(k, field_symbol(unit, k)) for k, _ in schema.fields), is_text=True
            )
            if any(known == name for known, _ in schema.fields):
                checker.facts.refer(inside_of(key), symbol)
    elif is_written and type_.fields:
        checker.facts.offer(inside_of(key), lambda: _plain_candidates(type_), is_text=True)
    found = types.field_of(type_, name)
    if found is not None:
        return Typed(found, trust=trust)
    if is_required and (is_put or name not in checker.doubtful_keys):
        near = nearest(name, (known for known, _ in type_.fields))
        checker.report(
            codes.UNKNOWN_MEMBER,
            key,
            f"{_holder(type_)} has no {_noun(type_)} {quoted(name)}",
            trust,
            help=f"did you mean {quoted(near)}?" if near else f"it has {quoted(types.spell_fields(type_), 300)}",
            fixes=[replacement(inside_of(key), near)] if near and is_written else [],
        )
    return UNKNOWN_VALUE


def check_keys(checker: Checker, name: str, arguments: Sequence[Argument]) -> Typed | None:
    """Check the keys, or the items, in a call of a native. For `at`, gives the field."""
    if name in _WRITES and arguments[0].typed.type.kind == "table":
        table, (node, row) = arguments[0].typed, arguments[2]
        _check_object(checker, node, row, table, codes.TYPE_MISMATCH, is_whole=name != "update")
    elif name == "concat":
        node, parts = arguments[0]
        expect(checker, node, parts, Typed(types.list_of(STRING)), codes.ARGUMENT_TYPE, "the list for `concat`")
    elif name == "with-default-read":
        refer_keys(checker, arguments[2].typed, arguments[0].typed.type)
    elif (name, len(arguments)) in _KEYED:
        keys_at, holder_at, is_required = _KEYED[name, len(arguments)]
        (node, keys), holder = arguments[keys_at], arguments[holder_at].typed
        if name == "sort":
            holder = Typed(types.element_of(holder.type), trust=holder.trust)
        if holder.type.kind not in types.WITH_SCHEMA:
            return None
        if isinstance(keys.outcome, str):
            if name == "contains":
                checker.doubtful_keys.add(keys.outcome)
            found = field(checker, node, keys.outcome, holder, is_required)
            return found if name == "at" else None
        for key in (item for source in keys.sources for item in source.children if item.kind in STRINGS):
            field(checker, key, string_of(key), holder, is_required)
            if name in _IF_ABSENT and types.field_of(holder.type, string_of(key)) is None:
                _warn_of_absent(checker, name, key, holder)
    return None


def _warn_of_absent(checker: Checker, native: str, key: Node, holder: Typed) -> None:
    name, type_ = string_of(key), holder.type
    if native != "sort":
        checker.doubtful_keys.add(name)
    if holder.trust is not Trust.GUESSED:
        near = nearest(name, (known for known, _ in type_.fields))
        checker.facts.report(
            codes.UNKNOWN_MEMBER,
            key,
            f"{_holder(type_)} has no {_noun(type_)} {quoted(name)}",
            help=[*([f"did you mean {quoted(near)}?"] if near else []), _IF_ABSENT[native]],
            fixes=[replacement(inside_of(key), near)] if near else [],
            severity=Severity.WARNING,
        )


def expect(checker: Checker, node: Node, typed: Typed, wanted: Typed, code: Code, place: str) -> bool:
    """Check a value against an annotation that is enforced. `place` names what has the annotation."""
    found, type_ = typed.type, wanted.type
    if found.kind == "unknown" or type_.kind == "unknown":
        return True
    if checker.dialect == "pact4" and _is_part_of_row(found, type_):
        return True
    if found.kind == type_.kind == "object":
        return _check_object(checker, node, typed, wanted, code, is_whole=True)
    if found.kind == type_.kind == "list" and len(typed.sources) == 1 and typed.sources[0].kind == "list":
        element = wanted._replace(type=types.element_of(type_))
        items = ((item, checker.known[item]) for item in typed.sources[0].children)
        return all(expect(checker, item, value, element, code, f"an item of {place}") for item, value in items)
    is_plain = node.kind in ("list", "object") and found.kind != type_.kind
    trust = wanted.trust if is_plain else max(typed.trust, wanted.trust)
    if typed.module and type_.kind == "module":
        implemented = {import_of(unit).written.rpartition(".")[2] for unit in typed.module.directives("implements")}
        lacking = [name for name in type_.name.split(", ") if name.rpartition(".")[2] not in implemented]
        if lacking and type_.name and "" not in implemented:
            message = f"{place} takes {spelled(type_)}, but {quoted(typed.module.name)} does not implement "
            checker.report(code, node, message + quoted(lacking[0]), trust)
            return False
    is_for_pact4 = _is_same_schema(found, type_)
    if types.fits(found, type_) or (is_for_pact4 and checker.dialect == "pact4"):
        return True
    if found.kind == type_.kind == "list" and not has_items(typed):
        trust = max(trust, Trust.IF_ANY)
    label = f"this has type {spelled(found)}"
    advice, fixes = conversion(checker, node, found, type_)
    if is_for_pact4:
        advice = f"only Pact 4 takes one for the other; declare it as {spelled(found)}"
    message = f"{place} takes {spelled(type_)}, but is given {spelled(found)}"
    checker.report(code, node, message, trust, label=label, help=advice, fixes=fixes)
    return False


def conversion(checker: Checker, node: Node, found: Type, wanted: Type | None) -> tuple[str, list[Fix]]:
    """What to write for a value of the wrong type, if something suggests itself."""
    typed = checker.known.get(node)
    if wanted is None or typed is None or typed.type != found:
        return "", []
    text, written = checker.source(node), None
    if node.kind in STRINGS and wanted in (INTEGER, DECIMAL) and (number := _NUMBER.fullmatch(string_of(node))):
        written = f"{number[0]}.0" if wanted == DECIMAL and not number[1] else number[0]
        written = None if wanted == INTEGER and number[1] else written
    elif (found, wanted) == (INTEGER, DECIMAL):
        if node.kind == "call" and len(node.children) == 3 and node.children[0].text == "/":
            # Converting the quotient would come too late: its fraction is gone by then.
            return conversion(checker, node.children[1], found, wanted)
        written = f"{text}.0" if node.kind == "INTEGER" else f"(dec {text})"
    elif (found, wanted) == (DECIMAL, INTEGER):
        written = text[:-2] if node.kind == "DECIMAL" and text.endswith(".0") else f"(round {text})"
    elif found in (INTEGER, DECIMAL) and wanted == STRING:
        written = f'"{text}"' if node.text else f'(format "{{}}" [{text}])'
    elif wanted.kind == "list" and found.kind not in ("list", "function") and types.fits(found, wanted.arguments[0]):
        written = f"[{text}]"
    if written is None:
        return "", []
    advice = f"write {quoted(written)}"
    return advice, [replacement(node, written, advice[0].upper() + advice[1:])]


def refer_keys(checker: Checker, typed: Typed, type_: Type) -> None:
    """Make references of the keys in the literals that a value is made of, and report nothing."""
    for source in typed.sources:
        if source.kind == "object":
            for key, value in (pair.children for pair in source.children):
                inner = field(checker, key, string_of(key), Typed(type_), is_required=False)
                refer_keys(checker, checker.known[value], inner.type)
        elif type_.kind == "list":
            for item in source.children:
                refer_keys(checker, checker.known[item], types.element_of(type_))


def _is_same_schema(found: Type, wanted: Type) -> bool:
    """Whether a table meets an object's annotation, or a row a table's, and only that tells them apart."""
    if {found.kind, wanted.kind} != types.WITH_SCHEMA or (wanted.name and not found.name):
        return False
    return types.fits(found._replace(kind="object"), wanted._replace(kind="object"))


def _is_part_of_row(found: Type, wanted: Type) -> bool:
    """Pact 4 marks a row with its schema, and takes what is cut from one for that schema without a look."""
    if found.kind == wanted.kind == "list":
        return _is_part_of_row(found.arguments[0], wanted.arguments[0])
    is_cut = found.kind == "object" and found.module == f"{wanted.module} {wanted.name}"
    return is_cut and types.fits(found._replace(is_exact=False), wanted)


def _check_object(checker: Checker, node: Node, typed: Typed, wanted: Typed, code: Code, is_whole: bool) -> bool:
    if typed.type.kind != "object" or not wanted.type.name:
        return True
    reported = len(checker.facts.diagnostics)
    holder = wanted._replace(trust=max(typed.trust, wanted.trust))
    pairs = (pair.children for source in typed.sources if source.kind == "object" for pair in source.children)
    written = {string_of(key): (key, value) for key, value in pairs}
    if len(typed.sources) > 1 or not typed.type.is_exact:
        refer_keys(checker, typed, wanted.type)
    for name, found in typed.type.fields:
        key, value = written.get(name, (node, node))
        known = checker.known.get(value) if name in written else None
        # A key that is written out is there, however doubtful the values beside it are.
        column = field(checker, key, name, wanted if name in written else holder, is_required=True, is_put=True)
        given = known if known and known.type == found else Typed(found, trust=typed.trust)
        expect(checker, value, given, column, code, f"the {_noun(wanted.type)} {quoted(name)}")
    present = dict(typed.type.fields)
    missing = [(name, type_) for name, type_ in wanted.type.fields if name not in present]
    # A key that is misspelt is also missing, but that is one mistake.
    if missing and is_whole and typed.type.is_exact and present.keys() <= dict(wanted.type.fields).keys():
        names = listed([quoted(name) for name, _ in missing], "and")
        message = f"this lacks the {_noun(wanted.type)}{'s' * (len(missing) > 1)} {names} of {_holder(wanted.type)}"
        advice = "to change only some columns, use `update`" if wanted.type.kind == "table" else ""
        trust = (
            wanted.trust
            if written.keys() == present.keys() and len(typed.sources) == 1 and node.kind != "call"
            else holder.trust
        )
        checker.report(codes.MISSING_FIELD, node, message, trust, help=advice, fixes=_additions(node, missing))
    return len(checker.facts.diagnostics) == reported


def _additions(node: Node, missing: Sequence[tuple[str, Type]]) -> list[Fix]:
    if node.kind != "object":
        return []
    added = ", ".join(f'"{name}": {_BLANKS.get(type_.kind, name)}' for name, type_ in missing)
    at = node.children[-1].end if node.children else node.start + 1
    return [Fix("Add what is missing", (Edit(at, at, f", {added}" if node.children else added),))]


def _plain_candidates(type_: Type) -> Iterator[Candidate]:
    return (Candidate(name, detail=str(found)) for name, found in type_.fields)


def _holder(type_: Type) -> str:
    if type_.name:
        return f"the schema {quoted(type_.name)}"
    return (
        f"this object, made from a row of {quoted(type_.module.partition(' ')[2])}," if type_.module else "this object"
    )


def _noun(type_: Type) -> str:
    return "column" if type_.kind == "table" else "field"
