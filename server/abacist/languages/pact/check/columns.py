"""Checks values against annotations, and keys against the schemas whose fields they name."""

import re
from collections.abc import Iterator, Sequence

from abacist.languages.pact.check.checker import UNKNOWN_VALUE, Checker, Typed, spelled
from abacist.languages.pact.data import types
from abacist.languages.pact.data.types import DECIMAL, INTEGER, STRING, Type
from abacist.languages.pact.data.values import ListValue
from abacist.languages.pact.names.declarations import field_symbol, schema_of, schema_unit
from abacist.languages.pact.names.lookup import import_of
from abacist.languages.pact.names.modules import Doubt, Module, without_namespace
from abacist.languages.pact.syntax.lexer import inside_of, string_of
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.semantics import codes, messages
from abacist.semantics.diagnostics import Code
from abacist.semantics.symbols import Candidate
from abacist.syntax.tree import Node
from abacist.text.spans import Edit, Fix, replacement
from abacist.text.wording import quoted

_MAX_SOURCES = 8
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_PLACEHOLDERS = {"integer": "0", "decimal": "0.0", "string": '""', "bool": "false", "list": "[]"}


def sources_of(values: Sequence[Typed]) -> tuple[Node, ...]:
    return tuple(source for typed in values for source in typed.sources)[:_MAX_SOURCES]


def has_items(typed: Typed) -> bool:
    """Whether it is a list that is certainly not empty."""
    if isinstance(typed.outcome, ListValue):
        return bool(typed.outcome.items)
    return bool(typed.sources) and all(source.kind == "list" and source.children for source in typed.sources)


def field(checker: Checker, key: Node, name: str, holder: Typed, is_required: bool, is_stored: bool = False) -> Typed:
    """What a key finds in an object or table. If it is written as a string, it becomes a reference to the field."""
    type_, doubt = holder.type, holder.doubt
    member = schema_unit(checker.names, type_)
    schema = schema_of(member.unit) if member and member.unit else None
    is_written = key.kind in STRINGS
    if member and member.unit and schema:
        unit = member.unit
        if type_.name and not type_.is_exact:
            type_, doubt = type_._replace(fields=schema.fields, is_exact=schema.is_exact), max(doubt, member.doubt)
        symbol = field_symbol(unit, name)
        if is_written and (key.start, symbol) not in checker.columns:
            checker.columns.add((key.start, symbol))
            checker.facts.offer(
                inside_of(key), lambda: (Candidate(k, field_symbol(unit, k)) for k, _ in schema.fields), is_text=True
            )
            if name in types.fields_by_name(schema):
                checker.facts.refer(inside_of(key), symbol, is_guess=Doubt.GUESSED in (doubt, member.doubt))
    elif is_written and type_.fields:
        checker.facts.offer(inside_of(key), lambda: _plain_candidates(type_), is_text=True)
    found = types.field_of(type_, name)
    if found is not None:
        return Typed(found, doubt=doubt)
    if is_required and (is_stored or name not in checker.optional_keys):
        near = checker.facts.suggest(inside_of(key), name, types.fields_by_name(type_))
        advice = near.help if near else f"it has {quoted(types.spell_fields(type_), 300)}"
        fixes = [near.fix] if near and is_written else []
        checker.report(codes.UNKNOWN_MEMBER, key, no_field_message(type_, name), doubt, help=advice, fixes=fixes)
    return UNKNOWN_VALUE


def no_field_message(type_: Type, name: str) -> str:
    return messages.unknown_member(_owner(type_), name, _noun(type_))


def expect(checker: Checker, node: Node, typed: Typed, wanted: Typed, code: Code, receiver: str) -> bool:
    """Check a value against an annotation that is enforced. `receiver` names what has the annotation."""
    found, type_ = typed.type, wanted.type
    if found.kind == "unknown" or type_.kind == "unknown":
        return True
    if checker.dialect.rows_keep_their_schema and _is_part_of_row(found, type_):
        return True
    if found.kind == type_.kind == "object":
        return check_object(checker, node, typed, wanted, code, is_whole=True)
    if found.kind == type_.kind == "list" and len(typed.sources) == 1 and typed.sources[0].kind == "list":
        element = wanted._replace(type=types.element_of(type_))
        items = ((item, checker.known[item]) for item in typed.sources[0].children)
        return all(expect(checker, item, value, element, code, f"an item of {receiver}") for item, value in items)
    is_wrong_literal = node.kind in ("list", "object") and found.kind != type_.kind
    doubt = wanted.doubt if is_wrong_literal else max(typed.doubt, wanted.doubt)
    if typed.module and (lacking := _unimplemented(typed.module, type_)):
        message = f"{receiver} takes {spelled(type_)}, but {quoted(typed.module.name)} does not implement "
        checker.report(code, node, message + quoted(lacking[0]), doubt)
        return False
    is_same_schema = _is_same_schema(found, type_)
    if types.fits(found, type_) or (is_same_schema and checker.dialect.mixes_tables_and_objects):
        return True
    if found.kind == type_.kind == "list" and not has_items(typed):
        doubt = max(doubt, Doubt.IF_ANY)
    advice, fixes = conversion(checker, node, found, type_, keeps_result=True)
    if is_same_schema:
        advice = f"only Pact 4 takes one for the other; declare it as {spelled(found)}"
    message = messages.wrong_operand(receiver, spelled(type_), spelled(found))
    checker.report(code, node, message, doubt, help=advice, fixes=fixes)
    return False


def conversion(
    checker: Checker, node: Node, found: Type, wanted: Type | None, keeps_result: bool = False
) -> tuple[str, list[Fix]]:
    """What to write for a value of the wrong type, if there is an obvious conversion.

    `keeps_result`: the value is only stored or passed on, so that a decimal in place of an integer changes no amount.
    """
    typed = checker.known.get(node)
    if wanted is None or typed is None or typed.type != found:
        return "", []
    text, written = checker.source(node), None
    if node.kind in STRINGS and wanted in (INTEGER, DECIMAL) and (number := _NUMBER.fullmatch(string_of(node))):
        has_fraction = number[1] is not None
        if wanted == DECIMAL:
            written = number[0] if has_fraction else f"{number[0]}.0"
        elif not has_fraction:
            written = number[0]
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
    keeps_number = (found, wanted) == (INTEGER, DECIMAL) and keeps_result
    return advice, [replacement(node, written, f"Write {quoted(written)}", preferred=keeps_number)]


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


def _unimplemented(module: Module, wanted: Type) -> list[str]:
    """The interfaces that an annotation asks for, and that the module certainly does not implement."""
    if wanted.kind != "module" or not wanted.name:
        return []
    implemented = {without_namespace(import_of(unit).written) for unit in module.directives("implements")}
    if "" in implemented:  # An `implements` that cannot be read may name any of them.
        return []
    return [name for name in wanted.name.split(", ") if without_namespace(name) not in implemented]


def _is_same_schema(found: Type, wanted: Type) -> bool:
    """Whether one is a table and the other an object, and both have the same schema."""
    if {found.kind, wanted.kind} != types.WITH_SCHEMA or (wanted.name and not found.name):
        return False
    return types.fits(found._replace(kind="object"), wanted._replace(kind="object"))


def _is_part_of_row(found: Type, wanted: Type) -> bool:
    """Whether a value was cut from a row of the wanted schema, and so has some of its fields."""
    if found.kind == wanted.kind == "list":
        return _is_part_of_row(found.arguments[0], wanted.arguments[0])
    is_cut = found.kind == "object" and found.module == f"{wanted.module} {wanted.name}"
    return is_cut and types.fits(found._replace(is_exact=False), wanted)


def check_object(checker: Checker, node: Node, typed: Typed, wanted: Typed, code: Code, is_whole: bool) -> bool:
    if typed.type.kind != "object" or not wanted.type.name:
        return True
    if not typed.sources and typed.type.fields is wanted.type.fields:
        return True  # A row that is passed on as it is.
    wanted = _with_fields(checker, wanted)
    reported = len(checker.facts.diagnostics)
    holder = wanted._replace(doubt=max(typed.doubt, wanted.doubt))
    pairs = (pair.children for source in typed.sources if source.kind == "object" for pair in source.children)
    written = {string_of(key): (key, value) for key, value in pairs}
    if len(typed.sources) > 1 or not typed.type.is_exact:
        refer_keys(checker, typed, wanted.type)
    for name, found in typed.type.fields:
        key, value = written.get(name, (node, node))
        known = checker.known.get(value) if name in written else None
        # A key that is written out is certainly there, so doubt about the values does not count.
        column = field(checker, key, name, wanted if name in written else holder, is_required=True, is_stored=True)
        given = known if known and known.type == found else Typed(found, doubt=typed.doubt)
        expect(checker, value, given, column, code, f"the {_noun(wanted.type)} {quoted(name)}")
    present = dict(typed.type.fields)
    missing = [(name, type_) for name, type_ in wanted.type.fields if name not in present] if is_whole else []
    # A key that is misspelt is also missing, but that is one mistake.
    if missing and typed.type.is_exact and present.keys() <= dict(wanted.type.fields).keys():
        message = messages.missing_fields(_owner(wanted.type), (name for name, _ in missing))
        advice = "to change only some columns, use `update`" if wanted.type.kind == "table" else ""
        is_written_out = written.keys() == present.keys() and len(typed.sources) == 1 and node.kind != "call"
        doubt = wanted.doubt if is_written_out else holder.doubt
        checker.report(codes.MISSING_FIELD, node, message, doubt, help=advice, fixes=_fix_for_missing(node, missing))
    return len(checker.facts.diagnostics) == reported


def _with_fields(checker: Checker, wanted: Typed) -> Typed:
    """An annotation has no fields if its schema is in doubt, as a standard one is. This adds them, and the doubt."""
    member = None if wanted.type.is_exact else schema_unit(checker.names, wanted.type)
    schema = schema_of(member.unit) if member and member.unit else None
    if not (member and schema and schema.is_exact):
        return wanted
    type_ = wanted.type._replace(fields=schema.fields, is_exact=True)
    return wanted._replace(type=type_, doubt=max(wanted.doubt, member.doubt))


def _fix_for_missing(node: Node, missing: Sequence[tuple[str, Type]]) -> list[Fix]:
    if node.kind != "object":
        return []
    added = ", ".join(f'"{name}": {_PLACEHOLDERS.get(type_.kind, name)}' for name, type_ in missing)
    at = node.children[-1].end if node.children else node.start + 1
    return [Fix("Add what is missing", (Edit(at, at, f", {added}" if node.children else added),))]


def _plain_candidates(type_: Type) -> Iterator[Candidate]:
    return (Candidate(name, detail=str(found)) for name, found in type_.fields)


def _owner(type_: Type) -> str:
    if type_.name:
        return f"the schema {quoted(type_.name)}"
    if type_.module:
        _, _, schema = type_.module.partition(" ")  # As `with_origin` has noted it.
        return f"this object, made from a row of {quoted(schema)},"
    return "this object"


def _noun(type_: Type) -> str:
    return "column" if type_.kind == "table" else "field"
