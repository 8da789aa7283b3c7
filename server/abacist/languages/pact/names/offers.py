"""What completion offers where a module, an interface or a file is named."""

import os
import re
from collections.abc import Container, Iterator
from pathlib import Path, PurePath

from abacist.languages.pact.library.standard_contracts import standard_keywords
from abacist.languages.pact.names.finding import PINS, find_module, knows_all_modules, loaded_names, namespace_at
from abacist.languages.pact.names.lookup import module_symbol
from abacist.languages.pact.names.modules import EVERY_FILE, enclosure_of, header_of, is_contract_path
from abacist.languages.pact.syntax.lexer import LINE_COMMENT, MODULE_KEYWORDS, OPEN_STRING, WORD, parts_of
from abacist.semantics.facts import Facts
from abacist.semantics.files import File, Unit
from abacist.semantics.folders import folder_candidates
from abacist.semantics.symbols import Candidate, SymbolKind
from abacist.syntax.tree import Node

_KINDS = {"module": SymbolKind.MODULE, "interface": SymbolKind.INTERFACE}
_ENDINGS = (".pact", ".repl")
_MAX_DESCRIBED = 40  # How many modules are looked up for their doc strings. Each costs the parsing of a file.
# Comments and strings are matched too, so that their text is not taken for these forms.
_DECLARED = re.compile(
    rf"""\(\s*(?:(?P<keyword>module|interface)\s+(?P<name>{WORD})|namespace\s+(?:["'](?P<namespace>{WORD}))?)"""
    rf'|{LINE_COMMENT}|{OPEN_STRING}"?'
)


def offer_modules(facts: Facts, token: Node, keywords: Container[str]) -> None:
    """Where only a module or an interface can stand. After a dot, the names are those of that namespace."""
    unit = facts.unit
    first, *rest = parts_of(token)
    facts.offer(first, lambda: _described(unit, "", _spellings(unit, keywords)))
    if rest:
        facts.offer(rest[0], lambda: modules_in_namespace(unit, first.text, keywords))


def module_candidates(unit: Unit, keywords: Container[str]) -> Iterator[Candidate]:
    """Among other names. No file is read for these, since they are asked for at every keystroke."""
    anchor = _anchor_of(unit)
    for name in loaded_names(anchor):
        written = _shortest(anchor, name)
        module = find_module(anchor, written)
        if module and enclosure_of(module.header).keyword in keywords:
            yield Candidate(written, module_symbol(module))
    if not knows_all_modules(anchor):
        standard = standard_keywords().items()
        yield from (Candidate(name, kind=_KINDS[keyword]) for name, keyword in standard if keyword in keywords)


def modules_in_namespace(unit: Unit, namespace: str, keywords: Container[str] = MODULE_KEYWORDS) -> Iterator[Candidate]:
    prefix = f"{namespace}."
    known = _known_modules(_anchor_of(unit)).items()
    inside = {name.removeprefix(prefix): keyword for name, keyword in known if name.startswith(prefix)}
    return _described(unit, prefix, {name: keyword for name, keyword in inside.items() if keyword in keywords})


def path_candidates(file: File, typed: str) -> Iterator[Candidate]:
    """The Pact files of the project, and what is in the folder that the typed path has reached."""
    if file.path is None:
        return
    here = file.path.parent
    for path in file.providers(EVERY_FILE):
        if path != file.path:
            yield Candidate(PurePath(os.path.relpath(path, here)).as_posix(), kind=SymbolKind.MODULE)
    yield from folder_candidates(here, typed, _ENDINGS, file.path)


def _anchor_of(unit: Unit) -> Unit:
    return header_of(unit) or unit


def _spellings(unit: Unit, keywords: Container[str]) -> dict[str, str]:
    """The keyword of each module, by the shortest name that means it here. A module does not name itself."""
    anchor = _anchor_of(unit)
    found = {_shortest(anchor, name): keyword for name, keyword in _known_modules(anchor).items()}
    own = enclosure_of(anchor)
    if own.keyword == "module":
        found.pop(own.name, None)
    return {name: keyword for name, keyword in found.items() if keyword in keywords}


def _shortest(anchor: Unit, name: str) -> str:
    """The namespace may be left out if it is the current one, unless a module outside all namespaces has the name."""
    namespace, _, bare = name.rpartition(".")
    is_hidden = bare in loaded_names(anchor) or bare in standard_keywords()
    return bare if namespace == namespace_at(anchor) and not is_hidden else name


def _described(unit: Unit, prefix: str, keywords: dict[str, str]) -> Iterator[Candidate]:
    for name, keyword in keywords.items():
        module = find_module(_anchor_of(unit), prefix + name) if len(keywords) <= _MAX_DESCRIBED else None
        yield Candidate(name, module_symbol(module) if module else None, _KINDS[keyword])


def _known_modules(anchor: Unit) -> dict[str, str]:
    """The keyword of each module that may exist here, by its name with its namespace."""
    file = anchor.file
    found: dict[str, str] = {}
    if not knows_all_modules(anchor):
        found |= standard_keywords()
        for path in file.providers(EVERY_FILE):
            if path != file.path and is_contract_path(path):
                found |= _declared_in(file, path)
    pins = file.options.settings.get(PINS.name)
    for name in (*(pins if isinstance(pins, dict) else ()), *loaded_names(anchor)):
        if module := find_module(anchor, name):
            found[name] = enclosure_of(module.header).keyword
    return found


def _declared_in(near: File, path: Path) -> dict[str, str]:
    """The modules of a file, which is not parsed. One whose namespace is not written out has its bare name."""
    found, prefix = {}, ""
    for form in _DECLARED.finditer(near.read(path) or ""):
        if form["keyword"]:
            found[prefix + form["name"]] = form["keyword"]
        elif form[0].startswith("("):
            prefix = f"{form['namespace']}." if form["namespace"] else ""
    return found
