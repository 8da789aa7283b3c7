"""What a rule is checked with: its dialect and operators, and the sample and the schema of its data."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.check.analysis import Analysis, Comparison
from abacist.languages.jsonlogic.check.samples import Schema
from abacist.languages.jsonlogic.data.types import Type
from abacist.languages.jsonlogic.hosts.description import Host
from abacist.languages.jsonlogic.hosts.dialects import dialects_for
from abacist.languages.jsonlogic.library.community.operators import COMMUNITY
from abacist.languages.jsonlogic.library.evaluation import NO_INPUT, Input
from abacist.languages.jsonlogic.library.json_logic_js.operators import JSON_LOGIC_JS
from abacist.languages.jsonlogic.syntax.nodes import unquoted
from abacist.semantics.files import File
from abacist.semantics.queries import query
from abacist.syntax.tree import Node

_DIALECT_BY_PACKAGE = {"json-logic-js": JSON_LOGIC_JS.name, "json-logic-engine": COMMUNITY.name}
_DEPENDENCY_KEYS = ("dependencies", "devDependencies", "peerDependencies", "optionalDependencies")
_SOURCE_ENDINGS = (".js", ".mjs", ".cjs", ".jsx", ".ts", ".mts", ".tsx", ".vue", ".html", ".py", ".rb", ".php")
_REGISTERING_WORDS = ("add_operation", "addMethod")
_QUOTED_NAME = re.compile(r"""(?=(["'`])([^\s"'`]{1,100})\1)""")
# `name: …`, a method `name(…) {`, and the short form `{ name, other }`.
_OBJECT_KEY = re.compile(
    r"[{,](?:\s|//[^\n]*+|/\*[^*]*+\*/)*+(?:async\s++)?([\w$]++)(?=\s*+(?:[:,}]|\([^()]*+\)\s*+[{:]))"
)
_MAX_SEARCHES = 10  # The operand of an unknown operator is not read, so each search may find further names.


class Context(NamedTuple):
    host: Host | None = None
    given: Input = NO_INPUT
    schema: Schema | None = None
    variables: Mapping[str, Type] | None = None  # The types of paths, which `eval` may be given instead of data.
    is_broken: bool = False  # The tree is partly a guess, so it gets no values and no diagnostics.
    is_condition: bool = False  # Its place in the document shows that only the rule's truth is used.


def compare(node: Node, file: File, context: Context) -> Comparison:
    """The rule in each dialect that may apply to it."""
    host, listed = context.host, file.options.settings.get("operators")
    stated = file.options.dialect or (None if host else project_dialect(file))
    operators = listed if isinstance(listed, tuple) else ()
    for _ in range(_MAX_SEARCHES):
        groups = dialects_for(stated, host, operators)
        comparison = Comparison(*([Analysis(node, dialect, context.given) for dialect in group] for group in groups))
        may_be_own = comparison.chosen.reading.refusals and (host is None or host.takes_own_operators)
        found = _own_operators(file, comparison.chosen) if may_be_own else ()
        if not found:
            break
        operators = (*operators, *found)
    return comparison


def _own_operators(file: File, analysis: Analysis) -> list[str]:
    """The unknown operators that the project's source may add."""
    unknown = {
        unquoted(term.key.text)
        for term in analysis.reading.refusals
        if term.form == "call" and term.refusal and term.refusal.code is own.UNKNOWN_OPERATOR
    }
    if analysis.dialect.compiles:
        return []
    return [name for name in sorted(unknown) if _is_registered(file, name)]


@query()
def _is_registered(file: File, name: str) -> bool:
    """json-logic-js finds `geo.near` in an object that was added as `geo`."""
    names = _registered_names(file)
    return name in names or name.partition(".")[0] in names


@query()
def _registered_names(file: File) -> frozenset[str]:
    names: set[str] = set()
    for path in file.sources(_SOURCE_ENDINGS, _REGISTERING_WORDS):
        text = file.read(path) or ""
        names.update(name for _, name in _QUOTED_NAME.findall(text))
        names.update(_OBJECT_KEY.findall(text))
    return frozenset(names)


@query()
def project_dialect(file: File) -> str | None:
    """The dialect of the engine that the nearest `package.json` with one depends on. None if it has both."""
    for folder in file.project_folders():
        if dialects := _dialects_in(file, folder / "package.json"):
            return dialects[0] if len(dialects) == 1 else None
    return None


def _dialects_in(file: File, path: Path) -> list[str]:
    try:
        manifest = json.loads(file.read(path) or "{}")
    except (ValueError, RecursionError):
        return []
    groups = [manifest.get(key) for key in _DEPENDENCY_KEYS] if isinstance(manifest, dict) else []
    packages = {package for group in groups if isinstance(group, dict) for package in group}
    return [dialect for package, dialect in _DIALECT_BY_PACKAGE.items() if package in packages]
