"""What a flagd file says of its flags, and which variants their rules can give."""

from collections.abc import Hashable, Iterator
from functools import lru_cache
from typing import NamedTuple, cast

from abacist.languages.jsonlogic.data.types import BOOLEAN
from abacist.languages.jsonlogic.data.values import Value
from abacist.languages.jsonlogic.hosts.description import HOST_PLACE, json_of
from abacist.languages.jsonlogic.hosts.flagd.operators import OPERATORS
from abacist.languages.jsonlogic.hosts.outline import Entry, assemble, entry_of
from abacist.languages.jsonlogic.library.ecmascript import to_text
from abacist.languages.jsonlogic.library.json_logic_js.operators import JSON_LOGIC_JS
from abacist.languages.jsonlogic.library.operators import Term
from abacist.languages.jsonlogic.library.reading import Reading
from abacist.languages.jsonlogic.library.shared import results_of
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.languages.jsonlogic.syntax.document.paths import ITEM, Steps, is_document, is_item
from abacist.languages.jsonlogic.syntax.document.pieces import Tree
from abacist.languages.jsonlogic.syntax.nodes import made_call, string_of, unquoted
from abacist.semantics.files import File, Unit
from abacist.semantics.language import Key
from abacist.semantics.queries import query
from abacist.syntax.tree import Node

HOST_NAME = "flagd"
DIALECT = JSON_LOGIC_JS.extended(OPERATORS)


class Flag(NamedTuple):
    """A member that it lacks is None."""

    state: Value
    default: Value
    variants: dict[str, Value]
    has_state: bool
    text: str  # Tells flags apart where Python's `==` would not, as with `true` and 1.


@lru_cache(maxsize=64)  # Each member's path is asked about several times in a row.
def flag_around(path: Steps) -> Steps | None:
    """The path of the flag that a value is, or is in."""
    if "flags" not in path[:-1]:
        return None
    if path.count("flags") == 1:
        return path[: path.index("flags") + 2]
    # A flag, or a key in a variant's value, may be called `flags` too.
    ends = [index + 2 for index, step in enumerate(path[:-1]) if step == "flags"]
    if len(ends) > 1:
        ends = [end for end in ends if path[end : end + 1] in (("variants",), ("metadata",))] or ends[::-1]
        ends = [end for end in ends if end < len(path)] or ends
    return path[: ends[0]]


def flag_name(flag: Steps) -> str | None:
    """None for an item of an array, before its `key`."""
    if flag[-1] == ITEM:
        return None
    return flag[-1][1:-1] if is_item(flag[-1]) else flag[-1]


def is_targeting(path: Steps) -> bool:
    return len(path) > 2 and path[-1] == "targeting" and path[-3] == "flags"


def is_evaluator(path: Steps) -> bool:
    return len(path) > 1 and path[-2] == "$evaluators"


def is_variant(path: Steps) -> bool:
    return len(path) > 3 and path[-2] == "variants" and path[-4] == "flags"


def _flag_file(path: Steps) -> Steps:
    """The path of the flagd file that a value is in. A YAML file may hold several."""
    if "$evaluators" in path:
        root = path[: path.index("$evaluators")]
    else:
        root = flag[:-2] if (flag := flag_around(path)) else tuple(filter(is_document, path[:1]))
    return tuple(ITEM if is_item(step) and not is_document(step) else step for step in root)


def evaluators_at(path: Steps) -> Hashable:
    """The namespace of the shared rules that a rule at this path can name."""
    return "evaluators", _flag_file(path)


def evaluator_uses_at(path: Steps) -> Hashable:
    return "evaluator uses", _flag_file(path)


def part_key(flag: Steps) -> Key:
    """The key of the units that hold some of a flag, other than its targeting."""
    return ("flag", flag), "part"


def targeting_key(flag: Steps) -> Key:
    return ("flag", flag), "targeting"


def variant_namespaces(flag: Steps) -> list[Hashable]:
    """In an array of flags, variants that stand before their flag's `key` all share one namespace."""
    return [("variants", flag), *([("variants", (*flag[:-1], ITEM))] if is_item(flag[-1]) else [])]


def variant_names(file: File, flag: Steps) -> list[str]:
    return sorted({name for space in variant_namespaces(flag) for name in file.names(space)})


@query()
def _flag_entries(unit: Unit) -> dict[Steps, list[Entry]]:
    found: dict[Steps, list[Entry]] = {}
    for member in cast(Tree, unit.tree).members:
        flag = flag_around(member.path)
        if flag and len(member.path) > len(flag) and member.path[len(flag)] in ("state", "defaultVariant", "variants"):
            found.setdefault(flag, []).append(entry_of(unit, 0, member))
    return found


@query()
def flag_at(file: File, flag: Steps) -> Flag:
    entries = (entry for unit in file.find(*part_key(flag)) for entry in _flag_entries(unit).get(flag, ()))
    members = {part.entry.key: part.value() for part in assemble(entries)}
    variants = members.get("variants")
    return Flag(
        members.get("state"),
        members.get("defaultVariant"),
        variants if isinstance(variants, dict) else {},
        "state" in members,
        repr(members),
    )


def variant_results(term: Term) -> Iterator[Term]:
    """The parts of a rule whose value may become the whole rule's."""
    for result in filter(None, results_of(term)):
        if result.name == "fractional":
            for share in result.arguments:
                if share.form == "array" and share.arguments:
                    yield from variant_results(share.arguments[0])
        else:
            yield result


class Results(NamedTuple):
    """What a rule can give."""

    path: Steps = ()
    variants: frozenset[str] | None = None  # None if some result is computed.
    evaluators: tuple[str, ...] = ()  # The shared rules whose value may become its own.


def _variants_named(result: Term) -> list[str] | None:
    if result.form == "literal":
        return [to_text(result.literal)]
    if result.operator and result.operator.result == BOOLEAN:
        return ["true", "false"]
    if result.has(Trait.STOPS_AT_FALSE) or result.has(Trait.STOPS_AT_TRUE):
        named = [_variants_named(operand) for operand in result.arguments]
        return None if None in named else [name for names in named for name in names or ()]
    return None


def _without_conditions(node: Node) -> Node:
    """A rule in which each condition of `if` is null. It has the same results, and is much quicker to read."""
    if node.kind != "object" or len(node.children) != 1:
        return node
    key, operand = node.children[0].children
    operator = DIALECT.operators.get(unquoted(key.text))
    if operator is None or Trait.CHOOSES not in operator.traits or operand.kind != "array":
        return node
    null, last = Node("null", node.start, node.start), len(operand.children) - 1
    arguments = [
        _without_conditions(argument) if index % 2 or index == last else null
        for index, argument in enumerate(operand.children)
    ]
    return made_call(operator.name, arguments, node)


@query()
def results_in(unit: Unit) -> Results:
    tree = cast(Tree, unit.tree)
    if not tree.members:
        return Results()
    path, _, node = tree.members[0]
    results = list(variant_results(Reading(_without_conditions(node), DIALECT).root))
    shared = (string_of(term.operand) for term in results if term.name == "$ref")
    named = [_variants_named(term) for term in results if term.name != "$ref"]
    is_known = None not in named and not tree.problems and bool(node.children)
    variants = frozenset(name for names in named for name in names or ()) if is_known else None
    return Results(path, variants, tuple(dict.fromkeys(filter(None, shared))))


@query()
def _shared_results(unit: Unit) -> tuple[Steps, tuple[str, ...]]:
    if "$ref" not in json_of(unit):
        return (), ()
    path, _, evaluators = results_in(unit)
    return path, evaluators


@query()
def flags_decided(file: File) -> dict[Key, list[Steps]]:
    """For each shared rule, the flags whose variant it chooses, whether directly or through others."""
    rules = [_shared_results(unit) for unit in file.find(HOST_PLACE, HOST_NAME)]
    onward = {(evaluators_at(path), path[-1]): names for path, names in rules if is_evaluator(path)}
    flags: dict[Key, list[Steps]] = {}
    for path, names in rules:
        reached = list(names) if is_targeting(path) else []
        for name in reached:
            key = evaluators_at(path), name
            flags.setdefault(key, []).append(path[:-1])
            reached += [other for other in onward.get(key, ()) if other not in reached]
    return flags


def reachable_variants(file: File, flag: Steps) -> frozenset[str] | None:
    """Those that the flag's targeting can give. None if it has no targeting, or they are not all known."""
    rules = list(file.find(*targeting_key(flag)))
    found: frozenset[str] = frozenset()
    for rule in rules:
        _, variants, evaluators = results_in(rule)
        shared = [file.find(evaluators_at(flag), name) for name in evaluators]
        if variants is None or not all(shared):
            return None
        found |= variants
        rules += [units[0] for units in shared if units[0] not in rules]
    return found if rules else None
