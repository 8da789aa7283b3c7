"""What completion offers from the text alone, where unfinished code leaves no facts."""

import re
from collections.abc import Iterator

from abacist.languages.pact.library.builtin_chain import CHAIN_DATA
from abacist.languages.pact.names.declarations import field_symbol, schema_of, schema_unit, table_of
from abacist.languages.pact.names.lookup import Namespace, kind_of
from abacist.languages.pact.names.resolution import member_candidates
from abacist.languages.pact.syntax.lexer import NAME_CHARACTER
from abacist.languages.pact.syntax.parsing import PARSER
from abacist.semantics.analysis import definition_of, facts_of
from abacist.semantics.files import Unit
from abacist.semantics.symbols import Candidate, Guess, Symbol, SymbolKind
from abacist.syntax.parser import BRACKETS
from abacist.syntax.scanning import end_of
from abacist.text.spans import Span

_REACH = 400  # Characters before the cursor in which the start of a form is looked for.
_FILE_REACH = 20_000  # Characters on each side of the cursor in which other uses are looked for.
_NAME = f"{NAME_CHARACTER}*+"
_REST_OF_NAME = re.compile(_NAME)
_KEY = re.compile(rf"""(?:[{{,]|\(\s*(at))\s*["']({_NAME})\Z""")
_WRITTEN_KEY = re.compile(r"""["'](?:(?<=at .)([\w-]++)|([\w-]++)"?\s*+:)""")
_CAPABILITY = re.compile(rf"\(\s*(?:(?:with|require|compose|install)-capability|emit-event)\s*\(\s*{_NAME}\Z")
_NEW_MEMBER = re.compile(rf"\(\s*(defun|defcap|defpact)\s+{_NAME}\Z")
_PARAMETERS = re.compile(rf"\(\s*def(?:un|cap|pact)\s+({_NAME})[^()]*+\(\s*+((?:[^\s();]++\s++)*+){_NAME}\Z")
_DOTTED = re.compile(r"(?<![\w.-])[^\W\d][\w.-]*\Z")
# The place of the binding among the items of each form that has one. The form's name is item 0.
_BINDING_AT = {"with-read": 3, "with-default-read": 4, "bind": 2, "resume": 1}
# Likewise, the place of the last object whose keys are the columns of item 1.
_ROW_AT = {"with-read": 3, "with-default-read": 4, "insert": 3, "update": 3, "write": 3}


def guess(unit: Unit, cursor: int) -> Guess | None:
    text, start = unit.text, max(cursor - _REACH, 0)
    if key := _KEY.search(text, start, cursor):
        form = _form_around_object(text, key.start(2) - 1)
        if form is None and not key[1]:
            return None
        keys = list(_columns(Namespace(unit), form or [])) or _any_keys(unit, cursor, is_read=bool(key[1]))
        return Guess(keys, text=Span(key.start(2), end_of(_REST_OF_NAME, text, cursor)))
    if _CAPABILITY.search(text, start, cursor):
        members = Namespace(unit).candidates(("defcap",))
        return Guess([member for member in members if member.target], is_preferred=True)
    if member := _NEW_MEMBER.search(text, start, cursor):
        return Guess(list(_unimplemented(Namespace(unit), member[1])), is_preferred=True)
    if parameters := _PARAMETERS.search(text, start, cursor):
        wanted = list(_declared_parameter(Namespace(unit), parameters[1], len(parameters[2].split())))
        if wanted:
            return Guess(wanted, is_preferred=True)
    if dotted := _DOTTED.search(text, start, cursor):
        return Guess(_parts_of_qualified_names(unit, cursor, dotted[0]))
    return None


def key_snippet(unit: Unit, start: int) -> str:
    form = _form_around_object(unit.text, start - 1)
    if form is None:
        return ""
    quote = '"' if unit.text[start - 1] == '"' else ""
    is_binding = bool(form) and _BINDING_AT.get(form[0]) == len(form) - 1
    return f"NAME{quote} := ${{1:NAME}}" if is_binding else f"NAME{quote}: $1"


def _form_around_object(text: str, offset: int) -> list[str] | None:
    """If a key of an object starts here: the items of the form around it, up to the object's own `{`."""
    opened: list[list[str]] = [[""]]
    for token in PARSER.lex(text[:offset]).tokens:
        if token.kind not in BRACKETS.values():
            opened[-1].append(token.text)
            if token.kind in BRACKETS:
                opened.append([token.text])
        elif len(opened) > 1:
            opened.pop()
    inner = opened[-1]
    return opened[-2][1:] if inner[0] == "{" and (len(inner) == 1 or inner[-1] == ",") else None


def _columns(names: Namespace, form: list[str]) -> Iterator[Candidate]:
    table = names.find(form[1]) if len(form) > 2 and len(form) - 1 <= _ROW_AT.get(form[0], 0) else None
    if table and table.unit and table.kind == "deftable":
        schema = schema_unit(names, table_of(table.unit))
        if schema and schema.unit:
            yield from _fields(schema.unit)


def _fields(unit: Unit) -> Iterator[Candidate]:
    schema = schema_of(unit)
    return (Candidate(name, field_symbol(unit, name)) for name, _ in (schema.fields if schema else ()))


def _any_keys(unit: Unit, cursor: int, is_read: bool) -> Iterator[Candidate]:
    """For an object whose schema is not known: the fields in sight, the keys written nearby, and the locals."""
    names = Namespace(unit)
    units = [member.unit for member in names.members(sorted)]
    for imported in names.directives("implements"):
        units += [member for _, member in imported.module.all_members()] if imported.module else []
    for member in units:
        if member and kind_of(member) == "defschema":
            yield from _fields(member)
    for name, type_ in CHAIN_DATA.fields if is_read else ():
        yield Candidate(name, kind=SymbolKind.FIELD, detail=str(type_))
    for found in _nearby(_WRITTEN_KEY, unit, cursor):
        yield Candidate(found[1] or found[2], kind=SymbolKind.FIELD)
    yield from (Candidate(local.name) for local in facts_of(unit).definitions.values() if local.visible)


def _unimplemented(names: Namespace, keyword: str) -> Iterator[Candidate]:
    for imported in names.directives("implements"):
        yield from (each for each in member_candidates(imported.module, (keyword,)) if not names.defines(each.name))


def _declared_parameter(names: Namespace, member: str, index: int) -> Iterator[Candidate]:
    """What an interface calls a parameter of one of its members. Accepting it writes the type too."""
    for imported in names.directives("implements"):
        for unit in imported.module.members(member) if imported.module else ():
            definition = definition_of(Symbol(unit, member))
            for written in ((definition and definition.parameters) or ())[index : index + 1]:
                name, _, type_ = written.partition(":")
                is_plain = type_.isalpha()  # The interface may spell a schema otherwise than this module must.
                yield Candidate(
                    name, None, SymbolKind.PARAMETER, type_, written if is_plain and "$" not in name else ""
                )


def _parts_of_qualified_names(unit: Unit, cursor: int, typed: str) -> list[Candidate]:
    """The file may name modules that the project does not hold. This gives the next part of each such name."""
    before, dot, begun = typed.rpartition(".")
    start = re.escape(before + dot if dot else begun[0])
    pattern = re.compile(rf"{start}(?<![\w.-]{start})[\w-]++" + ("" if dot else r"(?=\.[^\W\d])"))
    parts = {found[0].removeprefix(before + dot) for found in _nearby(pattern, unit, cursor) if _is_code(found)}
    return [Candidate(part, kind=SymbolKind.FUNCTION if dot else SymbolKind.MODULE) for part in sorted(parts)]


def _is_code(found: re.Match[str]) -> bool:
    """A quick look at its line, which tells most words of comments and strings."""
    line = found.string[found.string.rfind("\n", 0, found.start()) + 1 : found.start()]
    return ";" not in line and "\\" not in line and line.count('"') % 2 == 0


def _nearby(pattern: re.Pattern[str], unit: Unit, cursor: int) -> Iterator[re.Match[str]]:
    """The matches in the file, other than the one that is being typed."""
    offset = unit.start + cursor
    matches = pattern.finditer(unit.file.text, max(offset - _FILE_REACH, 0), offset + _FILE_REACH)
    return (found for found in matches if not found.start() <= offset <= found.end())
