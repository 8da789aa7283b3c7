"""Fades the functions, constants, variables and records that nothing uses."""

from collections.abc import Iterator

from abacist.languages.archetype.names.lookup import ANY_KIND, ENTRY_KINDS, KINDS, NAMES, names_in
from abacist.languages.archetype.syntax.lexer import name_of
from abacist.languages.archetype.syntax.nodes import name_span
from abacist.semantics.diagnostics import Diagnostic
from abacist.semantics.files import File, Unit
from abacist.semantics.queries import query
from abacist.semantics.unused import WORD, named_once, never_used, words_in

_IMPORTED_KINDS = ("function", "constant", "record", "enum")


def unused_definition(unit: Unit) -> Iterator[Diagnostic]:
    tree, file = unit.tree, unit.file
    if tree.kind not in (*_IMPORTED_KINDS, "variable"):
        return
    # A record or an enum is also used through its fields or constructors.
    names = {name_of(token) for token, _ in names_in(tree)}
    if not names <= _named_once(file):
        return
    if tree.kind == "variable" or (_is_contract(file) and names.isdisjoint(_words_of_importers(file))):
        yield never_used(name_span(tree.children[0]), name_of(tree.children[0]))


@query()
def _declared(file: File) -> frozenset[str]:
    return frozenset(file.names(NAMES))


@query()
def names_used_by(unit: Unit) -> frozenset[str]:
    """The names of its file that stand in a declaration. Most keystrokes leave them as they are."""
    return words_in(unit) & _declared(unit.file)


@query()
def _named_once(file: File) -> frozenset[str]:
    return named_once(map(names_used_by, file.find(KINDS, ANY_KIND)))


@query()
def _is_contract(file: File) -> bool:
    """A file with no entry is a library, which other projects may import."""
    return any(file.find(KINDS, kind) for kind in ENTRY_KINDS)


@query()
def _words_of_importers(file: File) -> frozenset[str]:
    if file.path is None:
        return frozenset()
    texts = (file.read(path) or "" for path in file.sources((".arl",), ("import",)) if path != file.path)
    return frozenset(word for text in texts if f'{file.path.name}"' in text for word in WORD.findall(text))
