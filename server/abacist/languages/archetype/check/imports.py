"""Checks `import` declarations."""

from pathlib import Path

from abacist.languages.archetype.check.checker import Checker
from abacist.languages.archetype.data.literals import string_content
from abacist.languages.archetype.names.lookup import ANY_KIND, KINDS, Import, import_of, imports_itself
from abacist.semantics import codes, messages
from abacist.semantics.analysis import has_errors
from abacist.semantics.facts import Facts
from abacist.semantics.files import File
from abacist.semantics.queries import query
from abacist.semantics.symbols import SymbolKind
from abacist.syntax.tree import Node
from abacist.text.spans import Span
from abacist.text.wording import quoted


def check_import(checker: Checker, node: Node) -> None:
    imported = import_of(checker.unit)
    _check_imported_file(checker, node, imported)
    if imported.name:
        _define_import(checker, node, imported.name)


def _check_imported_file(checker: Checker, node: Node, imported: Import) -> None:
    token, path = node.children
    if imported.is_michelson and token:
        check_michelson_file(checker.facts, path)
    elif imported.is_michelson:
        advice = f"write {quoted(f'import NAME from {path.text}')}"
        checker.report(codes.IMPORT_ERROR, path, "the import of a Michelson file needs a name", help=advice)
    elif not imported.path.endswith(".arl"):
        checker.report(codes.IMPORT_ERROR, path, "only `.arl` and `.tz` files can be imported")
    elif token:
        advice = f"write {quoted(f'import {path.text}')}"
        checker.report(codes.IMPORT_ERROR, token, "an Archetype file is named by its own header", help=advice)
    elif imported.file is None:
        _link(checker.facts, path, exists=False)
    else:
        _link(checker.facts, path, exists=True)
        if imports_itself(imported.file):
            checker.report(codes.CIRCULAR_DEFINITION, path, messages.circular_import(imported.path))
        elif _is_faulty_file(imported.file):
            checker.report(codes.IMPORT_ERROR, path, messages.faulty_import(imported.path))


def _define_import(checker: Checker, node: Node, name: str) -> None:
    token, path = node.children
    first = checker.names.declarations(name)[0]
    if first.unit is not checker.unit:
        checker.facts.report_duplicate(token or path, name, first.described, None)
    elif token:
        checker.check_free(token)
    # The name of an Archetype file is not written here, so its definition covers no text.
    at = token or Node("NAME", node.start, node.start)
    definition = checker.define(at, "import", SymbolKind.MODULE, None, name)
    definition.extent, definition.signature = node, checker.source(node)


def check_michelson_file(facts: Facts, token: Node) -> None:
    path = string_content(token.text)
    _link(facts, token, "\0" not in path and facts.unit.file.read(Path(path)) is not None)


def _link(facts: Facts, token: Node, exists: bool) -> None:
    """Make a path a link to its file, or report that the file cannot be read."""
    path = string_content(token.text)
    target = facts.unit.file.resolve(Path(path))
    if target and exists:
        facts.link(Span(token.start + 1, token.end - 1), target)
    elif target:  # A buffer that was never saved has no folder to look in.
        advice = "a path starts at the folder of the file that it is written in"
        facts.report(codes.IMPORT_ERROR, token, messages.unreadable_import(path), help=advice)


@query(on_cycle=False, keep=True)  # Kept for the next file that imports it.
def _is_faulty_file(file: File) -> bool:
    return any(map(has_errors, file.find(KINDS, ANY_KIND)))
