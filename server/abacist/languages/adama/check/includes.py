"""Checks `@include`."""

import os

from abacist.languages.adama.check.checker import Checker
from abacist.languages.adama.names.annotations import TYPES
from abacist.languages.adama.names.declarations import VALUES
from abacist.languages.adama.names.projects import ALL, document_of, included_path
from abacist.semantics import codes, messages
from abacist.semantics.analysis import has_errors
from abacist.semantics.files import File
from abacist.semantics.queries import query
from abacist.syntax.tree import Node
from abacist.text.wording import listed, quoted


def check_include(checker: Checker, node: Node) -> None:
    unit, document, path = checker.unit, checker.document, node.children[0]
    if unit not in document.inclusions:
        return
    name, (file, is_repeated) = included_path(unit), document.inclusions[unit]
    if name == "main":
        checker.report(codes.IMPORT_ERROR, path, "`main` stands for the root file, and cannot be included")
    elif file is None:
        _report_missing(checker, path, f"{name}.adama")
    elif file.path:
        checker.facts.link(path, file.path)
        if not is_repeated:
            _check_fragments(checker, path)
        elif file in (unit.file, *(step.file for step in document.routes[unit.file])):
            checker.report(codes.CIRCULAR_DEFINITION, path, messages.circular_import(name))
        elif file.names(VALUES) or file.names(TYPES):
            advice = "an include pastes the file in, so all of its names would be declared twice"
            checker.report(codes.DUPLICATE_NAME, path, f"{quoted(name)} is already included", help=advice)


def _report_missing(checker: Checker, path: Node, name: str) -> None:
    root, folders = checker.document.root.path, checker.document.folders
    if root:  # A buffer that was never saved has no folder to look in.
        places = listed([quoted(f"{os.path.relpath(folder, root.parent)}/") for folder in folders])
        advice = (
            f"it is looked for in {places}, from the folder of {quoted(root.name)}; "
            "name another folder in `local.verse.json`, or with `imports` in `abacist.toml`"
        )
        checker.report(codes.IMPORT_ERROR, path, messages.unreadable_import(name), help=advice)


def _check_fragments(checker: Checker, path: Node) -> None:
    """In the root file, report an include that leads to a file with errors."""
    unit, document = checker.unit, checker.document
    if unit.file is not document.root or document.is_partial:
        return
    for file in document.brought_in.get(unit, ()):
        if document_of(file).root is unit.file and _is_faulty_file(file):
            message = messages.faulty_import(f"{included_path(document.routes[file][-1])}.adama")
            checker.report(codes.IMPORT_ERROR, path, message)
            return


@query(on_cycle=False)
def _is_faulty_file(file: File) -> bool:
    return any(map(has_errors, file.find(*ALL)))
