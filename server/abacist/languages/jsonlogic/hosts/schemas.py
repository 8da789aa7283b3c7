"""json-eval-rs's form schemas: every `$evaluation` is a rule, and a `$ref` names a field or a parameter."""

import re
from collections.abc import Iterator
from itertools import pairwise

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.hosts.description import Host, HostChecks, candidates_in, find_symbol
from abacist.languages.jsonlogic.hosts.reporter import Reporter
from abacist.languages.jsonlogic.library.json_eval_rs.operators import JSON_EVAL_RS
from abacist.languages.jsonlogic.library.reading import Reading
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.languages.jsonlogic.syntax.document.paths import Steps, is_item
from abacist.languages.jsonlogic.syntax.document.pieces import Member, Tree
from abacist.languages.jsonlogic.syntax.nodes import inside
from abacist.semantics import messages
from abacist.semantics.files import File
from abacist.semantics.language import Key
from abacist.semantics.spelling import similar_names
from abacist.semantics.symbols import Candidate, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.spans import Span
from abacist.text.wording import quoted

_KEYWORDS = frozenset(
    ["type", "properties", "items", "required", "title", "description", "rules", "condition", "value"]
)
_MAX_DEPTH = 12
_IN_DEPENDENTS = (
    Candidate("$value", detail="the field that changed"),
    Candidate("$refValue", detail="the dependent field"),
)


def _data_path(path: Steps) -> Steps:
    """A schema's path without its `properties`, and without the `items` of its arrays."""
    steps, is_name = [], True
    for step in path:
        if step == "properties":
            is_name = True
        elif is_name or step != "items":
            steps.append(step)
            is_name = False
    return tuple(steps)


def in_dependent(path: Steps) -> bool:
    """Whether a path leads into an item of `dependents`. A field may have that name too."""
    return any(step == "dependents" and is_item(following) for step, following in pairwise(path))


def _fields(parent: Steps) -> tuple[str, Steps]:
    return "fields", parent


class _SchemaChecks(HostChecks):
    def keeps(self, path: Steps) -> bool:
        return path[-1] == "$ref"

    def declared(self, path: Steps) -> tuple[Key, SymbolKind] | None:
        name = path[-1]
        if path[0] == "$params":
            is_plain = not any(step.startswith(("$", "[")) for step in path[1:])
            return ((_fields(path[:-1]), name), SymbolKind.CONSTANT) if is_plain else None
        is_field = path[-2] == "properties" if len(path) > 1 else name not in _KEYWORDS and name[:1] != "$"
        if is_field and name != "properties" and not any(map(is_item, path)):
            return (_fields(_data_path(path[:-1])), name), SymbolKind.FIELD
        return None

    def check_members(self, reporter: Reporter, tree: Tree) -> None:
        for path, _, value in tree.members:
            if self.keeps(path) and value.kind == "STRING" and (value.text.startswith('"#/') or in_dependent(path)):
                _check_reference(reporter, path, value, must_exist=True)

    def check_rule(self, reporter: Reporter, member: Member, reading: Reading) -> None:
        path = member.path
        for term in reading.terms:
            if not (term.has(Trait.TAKES_PATH) and term.arguments and term.arguments[0].node.kind == "STRING"):
                continue
            string, names_field = term.arguments[0].node, term.has(Trait.NAMES_FIELD)
            if term.loop is None:
                _check_reference(reporter, path, string, must_exist=names_field)
            elif names_field and term.loop.has(Trait.KEEPS_DATA):
                _check_reference(reporter, path, string, must_exist=False)


def _steps(string: Node) -> list[tuple[str, Span]]:
    text, start = string.text[1:].removesuffix('"'), string.start + 1
    found = re.finditer(r"[^/]+" if text.startswith(("#", "/")) else r"[^/.]+", text)
    return [
        (step[0], Span(start + step.start(), start + step.end()))
        for step in found
        if step[0] not in ("#", "properties")
    ]


def _roots(path: Steps) -> Iterator[Steps]:
    """Where a reference may start: at the top, or inside an array whose items are a form of their own."""
    yield ()
    for index, step in enumerate(path):
        if step == "items" and index > 0 and path[index - 1] != "properties":
            array = _data_path(path[:index])
            yield from (array[:-1], array)


def _check_reference(reporter: Reporter, path: Steps, string: Node, must_exist: bool) -> None:
    file, steps = reporter.facts.unit.file, _steps(string)
    is_dotted = string.text[1:2] not in ("#", "/", '"') and "/" not in string.text
    supplied = _IN_DEPENDENTS if in_dependent(path) and "$evaluation" in path else ()
    prefix = "" if is_dotted else "#/"
    reporter.facts.offer(inside(string), lambda: [*supplied, *_candidates(file, (), prefix, is_dotted)], is_text=True)
    if not steps or "\\" in string.text or (steps[0][0].startswith("$") and steps[0][0] != "$params"):
        return
    parent = next((root for root in _roots(path) if file.find(_fields(root), steps[0][0])), ())
    for name, at in steps:
        if symbol := find_symbol(file, _fields(parent), name):
            reporter.facts.refer(at, symbol)
            parent = (*parent, name)
        elif not name.isdigit():
            # If a field declares no fields of its own, the data may hold anything in it.
            is_in_schema = name in _KEYWORDS or name.startswith("$") or "~" in name
            if must_exist and not is_in_schema and (known := similar_names(file, _fields(parent), name)):
                owner = quoted(".".join(parent)) if parent else "the schema"
                reporter.report_unknown(own.DANGLING_REFERENCE, at, name, messages.unknown_member(owner, name), known)
            return


def _candidates(file: File, parent: Steps, prefix: str, is_dotted: bool) -> Iterator[Candidate]:
    for candidate in candidates_in(file, _fields(parent), prefix):
        yield candidate
        path = (*parent, candidate.name.removeprefix(prefix))
        pointer_separator = "/" if path[0] == "$params" else "/properties/"
        separator = "." if is_dotted else pointer_separator
        if len(path) < _MAX_DEPTH:
            yield from _candidates(file, path, candidate.name + separator, is_dotted)


SCHEMA = Host(
    "json-eval-rs",
    JSON_EVAL_RS,
    JSON_EVAL_RS,
    signs=(("**.$evaluation",),),
    words=('"$evaluation"',),
    wrapper_words=('"$evaluation"',),
    places=("**.$evaluation", "**.$evaluation[]"),
    wrapper="logic",
    checks=_SchemaChecks(),
)
