"""Checks the forms of a `@model` block. No deployment reads them, so in a file each finding is a warning."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from abacist.languages.pact.check.checker import Checker
from abacist.languages.pact.check.properties import Properties, binders_of, property_key
from abacist.languages.pact.data import types
from abacist.languages.pact.data.types import Type
from abacist.languages.pact.library.dialects import INVARIANT, PROPERTY
from abacist.languages.pact.library.table import MODEL_KEYWORDS
from abacist.languages.pact.syntax.definitions import Declaration
from abacist.languages.pact.syntax.lexer import string_of
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.semantics import codes, messages
from abacist.semantics.diagnostics import Severity
from abacist.semantics.symbols import Definition, Symbol, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.wording import listed, quoted


def check_module(checker: Checker, tree: Declaration, module: Symbol) -> None:
    """A module's properties may name the parameters of whichever function they are applied to."""
    if not tree.models:
        return
    properties = Properties(checker, PROPERTY, is_open=True)
    with _as_warnings(checker):
        for form in _forms(properties, tree, ("defproperty", "property", "succeeds-when", "fails-when")):
            word, *parts = form.children
            if word.text == "defproperty":
                _define(properties, form, module)
            elif len(parts) == 2 and parts[1].kind == "braces":
                properties.proposition(parts[0])
                _check_targets(checker, parts[1])
            else:
                _check_claim(properties, form)


def check_properties(checker: Checker, tree: Declaration, result: Type) -> None:
    if tree.models:
        _check_claims(Properties(checker, PROPERTY, result=result), tree, ("property", "succeeds-when", "fails-when"))


def check_invariants(checker: Checker, tree: Declaration, fields: Mapping[str, Definition[Type]]) -> None:
    if tree.models:
        _check_claims(Properties(checker, INVARIANT, fields=fields), tree, ("invariant",))


def _check_claims(properties: Properties, tree: Declaration, words: Sequence[str]) -> None:
    with _as_warnings(properties.checker):
        for form in _forms(properties, tree, words):
            _check_claim(properties, form)


@contextmanager
def _as_warnings(checker: Checker) -> Iterator[None]:
    with checker.diagnostics_apart() as found:
        yield
    checker.facts.diagnostics += [diagnostic._replace(severity=Severity.WARNING) for diagnostic in found]


def _forms(properties: Properties, tree: Declaration, words: Sequence[str]) -> Iterator[Node]:
    checker = properties.checker
    for block in tree.models:
        checker.facts.offer(block, lambda: properties.keyword_candidates(words))
        for form in block.children:
            word = form.children[0] if form.kind == "parentheses" and form.children else form
            if word is not form and word.text in words:
                checker.facts.call(word, MODEL_KEYWORDS[word.text], form)
                properties.offer_names(form.children[0].end + 1, form.end)
                yield form
            elif form.kind != ",":
                wanted = listed([f"`({word} ...)`" for word in words])
                checker.facts.report_unknown(codes.MISPLACED_CONSTRUCT, word, word.text, f"expected {wanted}", words)
                break  # The forms after it probably have the same fault.


def _check_claim(properties: Properties, form: Node) -> None:
    word, *parts = form.children
    if len(parts) == 1:
        properties.proposition(parts[0])
    else:
        message = f"{quoted(word.text)} takes one proposition, but is given {len(parts)}"
        properties.checker.report(codes.ARGUMENT_COUNT, word, message)


def _define(properties: Properties, form: Node, module: Symbol) -> None:
    checker = properties.checker
    word, *parts = form.children
    if len(parts) not in (2, 3) or parts[0].kind != "NAME" or (len(parts) == 3 and parts[1].kind != "parentheses"):
        checker.report(codes.INVALID_DECLARATION, word, "`defproperty` takes a name, any parameters, and a body")
        return
    name = parts[0]
    definition = checker.facts.define(name, name.text, SymbolKind.FUNCTION, types.BOOL, property_key(name.text))
    definition.keyword, definition.extent, definition.parent = "defproperty", form, module
    written = (
        [checker.text[binder.name.start : binder.end] for binder in binders_of(parts[1])] if len(parts) == 3 else []
    )
    definition.parameters = tuple(written)
    definition.signature = f"(defproperty {name.text} ({' '.join(written)}))"
    with checker.scopes.block(form):
        if len(parts) == 3:
            properties.bind_all(parts[1])
        properties.infer(parts[-1])


def _check_targets(checker: Checker, braces: Node) -> None:
    """`{'only: [f g]}` or `{'except: [f g]}`."""
    own = checker.names.own
    scope = braces.children[0] if braces.children else braces
    if scope.kind not in STRINGS or string_of(scope) not in ("only", "except"):
        checker.report(codes.MISPLACED_CONSTRUCT, scope, "expected `'only` or `'except`")
    for token in (item for part in braces.children if part.kind == "brackets" for item in part.children):
        if own and token.kind == "NAME":
            if units := own.members(token.text):
                checker.facts.refer(token, Symbol(units[0], token.text))
            else:
                message = messages.unknown_member("the module", token.text, "function")
                known = (name for name, _ in own.all_members())
                checker.facts.report_unknown(codes.UNKNOWN_NAME, token, token.text, message, known)
