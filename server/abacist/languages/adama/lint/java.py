"""Code that the compiler's type checker accepts, but of which it makes Java that does not compile."""

from collections.abc import Iterator

from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import Type
from abacist.languages.adama.library.pitfalls import invalid_java
from abacist.languages.adama.lint.uses import EQUALITIES, ORDERINGS, Uses
from abacist.languages.adama.syntax.lexer import JAVA_WORDS
from abacist.languages.adama.syntax.nodes import bare
from abacist.semantics import codes
from abacist.semantics.diagnostics import Diagnostic, finding
from abacist.semantics.symbols import Symbol
from abacist.semantics.table import Kind
from abacist.syntax.advice import parenthesized
from abacist.syntax.tree import Node
from abacist.text.wording import quoted

# With the words that Adama has too.
_JAVA_KEYWORDS = JAVA_WORDS | {
    *("assert", "break", "case", "continue", "default", "do", "double", "else", "enum", "false", "for", "if", "int"),
    *("long", "null", "private", "public", "return", "switch", "true", "while"),
}
_WIDENED = {"double": "{} * 1.0", "long": "{} * 1L"}


def widened_maybes(uses: Uses) -> Iterator[Diagnostic]:
    """Java does not box an int as a Double or a Long."""
    declared = [node for node in uses.of_kind("local") if node.children[0].children[1].text == "maybe"]
    if not declared:
        return
    types_by_end = {local.end: local.type for local in uses.facts.definitions.values()}
    stores = [(types_by_end.get(node.children[1].end), node.children[2]) for node in declared]
    for target, value in (node.children for node in uses.of_kind("assign")):
        if local := uses.local_of(target):
            stores.append((local.type, value))
    for wanted, value in stores:
        if not (value and isinstance(wanted, Type) and wanted.kind == "maybe" and not wanted.is_stored):
            continue
        kind = wanted.arguments[0].kind
        if kind in _WIDENED and uses.type_of(value).kind == "int":
            written = uses.source(value)
            if value.kind == "INT" and written.isdigit():
                written += ".0" if kind == "double" else "L"
            else:
                written = _WIDENED[kind].format(written if value.kind == "NAME" else f"({written})")
            message = invalid_java(f"`int` for a local {quoted(wanted)}")
            yield finding(codes.IMPLEMENTATION_DEFECT, value, message, help=f"write {quoted(written)}")


def keys(uses: Uses) -> Iterator[Diagnostic]:
    for key in (entry.children[0] for entry in uses.of_kind("entry")):
        if key.text in _JAVA_KEYWORDS:
            message = invalid_java(f"the key {quoted(key.text)}")
            advice = "the key becomes a Java field, and this is a word of Java: choose another"
            yield finding(codes.IMPLEMENTATION_DEFECT, key, message, help=advice)


def comparisons(uses: Uses) -> Iterator[Diagnostic]:
    """The compiler casts each side of `==` to a boolean, and the cast takes only the first operand of a comparison."""
    for left, operator, right in (node.children for node in uses.of_kind("binary")):
        for side, other in ((left, right), (right, left)) if operator.kind in EQUALITIES else ():
            if side.kind == "binary" and side.children[1].kind in ORDERINGS and uses.type_of(other).kind == "bool":
                yield finding(
                    codes.IMPLEMENTATION_DEFECT,
                    side,
                    invalid_java(f"a comparison beside `{operator.kind}`"),
                    help="put the comparison in parentheses",
                    fixes=[parenthesized(side, safe=True)],
                )


def lifted_methods(uses: Uses) -> Iterator[Diagnostic]:
    """A list calls a method on each element as a Java method, which one of the library or a dispatcher is not."""
    for node in uses.of_kind("call"):
        callee = bare(node.children[0])
        if callee.kind == "member" and types.is_plain_list(uses.type_of(callee.children[0])) and _is_lifted(uses, node):
            name = callee.children[1].text
            message = invalid_java(f"{quoted(name)} on each element of a list")
            advice = f"write {quoted(f'... map @lambda x: x.{name}(...)')}"
            yield finding(codes.IMPLEMENTATION_DEFECT, node, message, help=advice)


def _is_lifted(uses: Uses, node: Node) -> bool:
    call = uses.call_of(node)
    if call is None:
        return False
    if isinstance(call.target, Symbol):
        return uses.type_of(bare(node.children[0]).children[0]).arguments[0].kind == "enum"
    receiver = call.types[0] if call.types else None
    if not isinstance(receiver, Type) or receiver.kind == "list":
        return False
    return call.target.kind is Kind.FUNCTION or receiver.kind == "enum"
