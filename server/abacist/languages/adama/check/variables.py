"""Checks the statements that declare and change variables."""

from functools import partial

from abacist.languages.adama.check.checker import UNKNOWN_VALUE, Checker, Typed
from abacist.languages.adama.check.ingestion import check_ingestion, is_ingestible
from abacist.languages.adama.check.operator_uses import check_target
from abacist.languages.adama.check.resolution import hidden_state
from abacist.languages.adama.codes import INVALID_INGESTION
from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import UNKNOWN, Type
from abacist.languages.adama.data.values import Constant
from abacist.languages.adama.names.annotations import TYPES, described
from abacist.languages.adama.names.projects import kind_of
from abacist.languages.adama.syntax.nodes import word_at
from abacist.semantics import codes
from abacist.semantics.symbols import Definition, Symbol
from abacist.syntax.tree import Node
from abacist.text.spans import Edit, Spanned, replacement
from abacist.text.wording import quoted

_NOT_TYPES = ("let", "var", "auto", "const", "final")
_WITHOUT_DEFAULT = {
    "record": "a local of a record's type points at one that is in the document",
    "secure": "a `secure<principal>` comes from `@who`",
    "json": 'to start with nothing, write `= Json.parsen("null")`',
}


def declare(checker: Checker, token: Node, typed: Typed, keyword: str, after: Spanned) -> Definition[Type]:
    """Define a local, which can be assigned to if its type says so."""
    type_ = typed.type
    if not checker.place.locals_may_hide_fields and not checker.scopes.get(token.text):
        _check_hides_no_field(checker, token)
    local = checker.bind_new(token, type_, keyword, after)
    local.read_only = not (type_.is_writable or type_.is_stored or type_.kind in ("record", "unknown"))
    if (
        local.read_only
        and isinstance(typed.outcome, Constant)
        and local.type is type_
        and _cannot_change(checker, type_)
    ):
        local.value = typed.outcome.value
    return local


def _declare_local(checker: Checker, token: Node, typed: Typed, keyword: str, statement: Node) -> Definition[Type]:
    local = declare(checker, token, typed._replace(type=types.with_writable_content(typed.type)), keyword, statement)
    if typed.type.kind == "record":
        checker.pointers.add(local.symbol)
    return local


def _cannot_change(checker: Checker, type_: Type) -> bool:
    """Whether a read-only value cannot change. A method can empty a maybe, and a procedure can fill in a message."""
    if type_.kind == "message":
        # Even a function can change a declared message, as a `mutable` parameter.
        return checker.place.is_pure and not checker.has_changing_call and not type_.name
    if type_.kind == "maybe" and checker.has_changing_call:
        return False
    return all(_cannot_change(checker, part) for part in type_.arguments)


def _check_hides_no_field(checker: Checker, token: Node) -> None:
    name, place = token.text, checker.place
    advice = f"in {place.described}, a local cannot hide it"
    member = checker.facts.definitions.get(f".{name}")
    if member and member.keyword in ("field", "formula"):
        checker.report_duplicate(token, "a field", member.symbol, advice)
    elif unit := hidden_state(checker, name):
        checker.report_duplicate(token, described(kind_of(unit)), Symbol(unit, name), advice)


def check_local(checker: Checker, node: Node) -> None:
    type_node, token, value = node.children
    word = type_node.children[1]
    if value and word.text in _NOT_TYPES and _is_undeclared_type(checker, word.text):
        _check_local_without_type(checker, node)
        return
    typed = Typed(checker.types.native(type_node))
    type_ = typed.type
    if value:
        found = checker.infer(value, type_)
        typed = checker.store(value, found, type_)
        if type_.kind == "message" and found.type.kind == "message" and not found.type.is_writable:
            typed = Typed(types.writable(type_, False))  # It is the same message, not a copy.
    elif advice := _WITHOUT_DEFAULT.get(type_.kind):
        checker.report(codes.INVALID_DECLARATION, token, f"{quoted(token.text)} needs a value", help=advice)
    _declare_local(checker, token, typed, "", node)


def _is_undeclared_type(checker: Checker, name: str) -> bool:
    return not (checker.document.find(TYPES, name) or checker.document.may_declare(name))


def _check_local_without_type(checker: Checker, node: Node) -> None:
    """`for (let i = 0; ..)` or `const n = 1;`, in which the compiler takes the first word for a type."""
    type_node, token, value = node.children
    word, type_ = type_node.children[1], types.native(checker.infer(value).type)
    is_constant = word.text in ("const", "final")
    written = f"{'readonly ' if is_constant else ''}{type_}" if _can_be_written(type_) else ""
    message = f"Adama has no `{word.text}`" if is_constant else f"`{word.text}` cannot declare a local here"
    advice = f"write its type: {quoted(f'{written} {token.text}')}" if written else "write its type"
    fixes = [replacement(word, written, preferred=True)] if written else []
    checker.report(codes.UNKNOWN_TYPE, word, message, help=advice, fixes=fixes)
    _declare_local(checker, token, UNKNOWN_VALUE, "", node)


def check_let(checker: Checker, node: Node) -> None:
    token, value = node.children
    typed, keyword = checker.infer(value), word_at(checker.text, node.start)
    type_ = typed.type
    is_stored_table = type_.kind == "table" and type_.is_stored
    refused = type_ if is_stored_table else _part_no_local_holds(type_)
    if refused:
        checker.report(codes.INVALID_TYPE, value, _why_no_local_holds(refused))
        typed = Typed(UNKNOWN)
    local = _declare_local(checker, token, typed, checker.source(keyword), node)
    checker.let_keywords[local.symbol] = keyword
    local.annotation = partial(_annotation, keyword, local.type, local.read_only)


def _part_no_local_holds(type_: Type) -> Type | None:
    if type_.kind in types.NOT_VALUES or not types.can_store(type_, type_):
        return type_
    return None if type_.kind == "message" else next(filter(None, map(_part_no_local_holds, type_.arguments)), None)


def _why_no_local_holds(type_: Type) -> str:
    if type_.kind == "void":
        return "this gives no value"
    if type_.kind == "function":
        return "a local cannot hold a function"
    return f"a local cannot hold {'the stored' if type_.is_stored else 'a value of type'} {quoted(type_)}"


def _annotation(keyword: Spanned, type_: Type, read_only: bool) -> Edit | None:
    if not _can_be_written(type_):
        return None
    return Edit(keyword.start, keyword.end, f"{'readonly ' if read_only else ''}{type_}")


def _can_be_written(type_: Type) -> bool:
    if type_.is_stored or type_.kind in ("unknown", "result") or str(type_).startswith(("{", "@")):
        return False
    if type_.kind == "array" and type_.arguments[0].arguments:
        return type_.arguments[0].kind == "message" and _can_be_written(type_.arguments[0])
    return all(map(_can_be_written, type_.arguments))


def check_assign(checker: Checker, node: Node) -> None:
    target_node, value = node.children
    target = check_target(checker, target_node)
    typed = checker.infer(value, UNKNOWN if target.kind == "unknown" else None)
    is_stored_record = target.kind == "record" and not checker.is_pointer(target_node)
    is_stored_collection = target.is_stored and target.kind in ("table", "map", "grid", "list")
    takes_real = target.kind == "complex" and target.is_stored and typed.type.kind in ("int", "long", "double")
    if is_stored_record or is_stored_collection:
        advice = "to fill it, write `<-`" if is_ingestible(target) else ""
        message = f"a {quoted(target)} in the document cannot be replaced with `=`"
        checker.report(codes.READ_ONLY, target_node, message, help=advice)
    elif not takes_real:
        checker.store(value, typed, target)


def check_ingest(checker: Checker, node: Node) -> None:
    target_node, value, token = node.children
    target = check_target(checker, target_node)
    source = checker.infer(value, UNKNOWN if target.kind == "unknown" else None).type
    if not is_ingestible(target) and types.content(target).kind not in ("map", "unknown"):
        advice = "`<-` fills a table, record, message or map; to assign, write `=`, and to compare, write `< -`"
        checker.report(INVALID_INGESTION, target_node, f"{quoted(target)} cannot ingest anything", help=advice)
    else:
        check_ingestion(checker, value, target, source)
        if token and target.kind not in ("table", "unknown"):
            checker.report(INVALID_INGESTION, token, "`as` names the id of a new row, so it needs a table on the left")
    if token:
        type_ = types.array_of(types.INT) if source.kind in ("array", "list") else types.INT
        checker.bind_new(token, UNKNOWN if source.kind == "unknown" else type_, "", node)
