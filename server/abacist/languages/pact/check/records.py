"""Checks the objects that a script hands to the REPL, such as signers. A fault in one stops the script when it runs."""

from collections.abc import Iterator

from abacist.languages.pact.check import columns
from abacist.languages.pact.check.checker import Argument, Checker, Typed, spelled
from abacist.languages.pact.data import types
from abacist.languages.pact.library.traits import Record
from abacist.languages.pact.names.modules import Doubt
from abacist.languages.pact.syntax.lexer import inside_of, string_of
from abacist.semantics import codes, messages
from abacist.semantics.diagnostics import Code, Severity
from abacist.semantics.symbols import Candidate, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.spans import Fix
from abacist.text.suggestions import suggest_nearest
from abacist.text.wording import listed, quoted


def check_records(checker: Checker, record: Record, argument: Argument) -> None:
    for node, typed in _objects(checker, argument):
        pairs = [pair.children for source in typed.sources if source.kind == "object" for pair in source.children]
        for key, _ in pairs:
            checker.facts.offer(inside_of(key), lambda: _candidates(record), is_text=True)
        if typed.type.kind == "object" and typed.doubt is not Doubt.GUESSED and not checker.is_dead:
            written = {string_of(key): (key, value) for key, value in pairs}
            _check_keys(checker, record, node, typed, written)
            _check_values(checker, record, node, typed, written)


def _objects(checker: Checker, argument: Argument) -> Iterator[Argument]:
    node, typed = argument
    if typed.type.kind != "list":
        yield argument
    elif lists := [source for source in typed.sources if source.kind == "list"]:
        yield from (Argument(item, checker.known[item]) for source in lists for item in source.children)
    else:
        yield Argument(node, Typed(types.element_of(typed.type), doubt=typed.doubt))


def _check_keys(
    checker: Checker, record: Record, node: Node, typed: Typed, written: dict[str, tuple[Node, Node]]
) -> None:
    present, wanted = dict(typed.type.fields), dict(record.type.fields)
    missing = [name for name in wanted if name not in present]
    is_lacking = record.needs_every_field and typed.type.is_exact
    advice = f"its fields are {listed([quoted(name) for name in wanted], 'and')}"
    for name in (name for name in present if name not in wanted):
        key = written[name][0] if name in written else node
        near = suggest_nearest(inside_of(key), name, missing) if name in written else None
        message = messages.unknown_member(record.noun, name, "field")
        if near and (is_lacking or not record.needs_every_field):
            missing.remove(near.word)  # A key that is misspelt is also missing, but that is one mistake.
            _warn(checker, codes.UNKNOWN_MEMBER, key, message, near.help, [near.fix])
        elif not record.needs_every_field:
            _warn(checker, codes.UNKNOWN_MEMBER, key, message, advice, [])
    if missing and is_lacking:
        _warn(checker, codes.MISSING_FIELD, node, messages.missing_fields(record.noun, missing), advice, [])


def _check_values(
    checker: Checker, record: Record, node: Node, typed: Typed, written: dict[str, tuple[Node, Node]]
) -> None:
    for name, found in typed.type.fields:
        wanted = types.field_of(record.type, name)
        if wanted is not None and not types.fits(found, wanted):
            value = written[name][1] if name in written else node
            message = messages.wrong_operand(f"the field {quoted(name)}", spelled(wanted), spelled(found))
            _warn(checker, codes.TYPE_MISMATCH, value, message, *columns.conversion(checker, value, found, wanted))


def _candidates(record: Record) -> Iterator[Candidate]:
    return (Candidate(name, kind=SymbolKind.FIELD, detail=str(type_)) for name, type_ in record.type.fields)


def _warn(checker: Checker, code: Code, at: Node, message: str, advice: str, fixes: list[Fix]) -> None:
    checker.facts.report(code, at, message, help=advice, fixes=fixes, severity=Severity.WARNING)
