"""Fades the declarations that nothing in the document uses, and that no client or host can reach."""

from collections.abc import Iterator

from abacist.languages.adama.names.annotations import TYPES
from abacist.languages.adama.names.declarations import VALUES
from abacist.languages.adama.names.projects import ALL, document_of
from abacist.languages.adama.syntax.nodes import label_span, name_token
from abacist.semantics.diagnostics import Diagnostic
from abacist.semantics.files import File, Unit
from abacist.semantics.queries import query
from abacist.semantics.unused import named_once, never_used, words_in

_INNER_KINDS = frozenset({"function", "procedure", "record", "message", "enum", "policy", "filter", "state"})
_NAMESPACES = (VALUES, TYPES, "policy", "filter", "state")


def unused_definition(unit: Unit) -> Iterator[Diagnostic]:
    tree = unit.tree
    is_private = tree.kind in ("field", "formula") and tree.children[0].kind in ("absent", "private")
    if not is_private and tree.kind not in _INNER_KINDS:
        return
    token = name_token(tree)
    if token.text.removeprefix("#") in _unused_in(unit.file):
        yield never_used(label_span(token) if tree.kind == "state" else token, token.text)


@query()
def _unused_in(file: File) -> frozenset[str]:
    document = document_of(file)
    if document.is_partial:
        return frozenset()
    unused = _named_once(document.root)
    return frozenset() if unused and _is_included_elsewhere(file) else unused


@query()
def _declared(root: File) -> frozenset[str]:
    files = document_of(root).routes
    return frozenset(name for file in files for namespace in _NAMESPACES for name in file.names(namespace))


@query()
def _names_used_by(unit: Unit, root: File) -> frozenset[str]:
    """The names of the document that stand in a declaration. Most keystrokes leave them as they are."""
    return words_in(unit) & _declared(root)


@query()
def _named_once(root: File) -> frozenset[str]:
    return named_once(_names_used_by(unit, root) for file in document_of(root).routes for unit in file.find(*ALL))


@query()
def _is_included_elsewhere(file: File) -> bool:
    """Whether another document of the project may include this fragment too."""
    document = document_of(file)
    if file.path is None or file is document.root:
        return False
    own = {part.path for part in document.routes}
    others = (path for path in document.root.sources((".adama",), ("@include", "@import")) if path not in own)
    return any(f"{file.path.stem};" in (file.read(path) or "") for path in others)
