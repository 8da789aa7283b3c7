"""How flagd's documents are known, and what they declare."""

from collections.abc import Iterator

from abacist.languages.jsonlogic.data.json_schema import ORIGIN, read_schema
from abacist.languages.jsonlogic.hosts.description import Host, HostChecks
from abacist.languages.jsonlogic.hosts.flagd import flags, members, rules
from abacist.languages.jsonlogic.hosts.flagd.core import FLAGD_CORE
from abacist.languages.jsonlogic.hosts.flagd.operators import OPERATORS, SUPPLIED
from abacist.languages.jsonlogic.hosts.reporter import Reporter
from abacist.languages.jsonlogic.library.json_logic_js.operators import JSON_LOGIC_JS
from abacist.languages.jsonlogic.library.reading import Reading
from abacist.languages.jsonlogic.syntax.document.paths import Steps
from abacist.languages.jsonlogic.syntax.document.pieces import Member, Tree
from abacist.languages.jsonlogic.syntax.nodes import string_of, unquoted
from abacist.semantics.language import Key
from abacist.semantics.symbols import SymbolKind
from abacist.syntax.tree import Node

_SUPPLIED_DATA = {
    "properties": {
        SUPPLIED: {
            "type": "object",
            "description": "What flagd adds to the data.",
            "properties": {
                "flagKey": {"type": "string", "description": "The key of the flag.", ORIGIN: ()},
                "timestamp": {"type": "integer", "description": "The time, in seconds since 1970.", ORIGIN: ()},
            },
            "required": ["flagKey", "timestamp"],
            "additionalProperties": False,
            ORIGIN: (),
        },
        "targetingKey": {"type": "string", "description": "Who the flag is evaluated for.", ORIGIN: ()},
    },
    "required": [SUPPLIED],
}


def _names_referred_to(rule: Node) -> Iterator[str]:
    nodes = [rule]
    for node in nodes:
        if node.kind == "member":
            key, value = node.children
            if "ref" in key.text and unquoted(key.text) == "$ref":
                yield string_of(value) or ""
            nodes.append(value)
        else:
            nodes += node.children


class _FlagChecks(HostChecks):
    def keeps(self, path: Steps) -> bool:
        flag = flags.flag_around(path)
        return flag is not None and (len(path) <= len(flag) + 2 or path[len(flag)] == "variants")

    def declared(self, path: Steps) -> tuple[Key, SymbolKind] | None:
        if flags.is_evaluator(path):
            return (flags.evaluators_at(path), path[-1]), SymbolKind.FUNCTION
        if flags.is_variant(path):
            return (("variants", path[:-2]), path[-1]), SymbolKind.CONSTRUCTOR
        return None

    def further_keys(self, member: Member, text: str) -> Iterator[Key]:
        path, _, value = member
        if flag := flags.flag_around(path):
            yield flags.targeting_key(flag) if flags.is_targeting(path) else flags.part_key(flag)
        if value.children and "$ref" in text:
            yield from ((flags.evaluator_uses_at(path), name) for name in _names_referred_to(value))

    def check_members(self, reporter: Reporter, tree: Tree) -> None:
        members.check_members(reporter, tree)

    def check_rule(self, reporter: Reporter, member: Member, reading: Reading) -> None:
        rules.check_rule(reporter, member, reading)


FLAGD = Host(
    flags.HOST_NAME,
    JSON_LOGIC_JS,
    flags.DIALECT,
    signs=(
        ("**.flags.*.variants", "**.flags.*.state=enabl"),
        ("**.flags.*.variants", "**.flags.*.state=disabl"),
        ("**.flags.*.variants", "**.flags.*.state", "**.flags.*.defaultVariant"),
        ("variants", "defaultVariant", "state=abled"),  # One flag without its file, ENABLED or DISABLED.
        ("$schema=flagd.dev",),
        ("$evaluators",),
    ),
    words=('"targeting"', '"$evaluators"', '"defaultVariant"', '"variants"', "flagd.dev"),
    places=("**.flags.*.targeting", "**.$evaluators.*"),
    naming_keys=(("flags", "key"),),
    operators=OPERATORS,
    rule_pattern=r'"(?:fractional|sem_ver)"\s*:\s*\[|"\$flagd\.',
    gives_null=True,
    is_checked_without_rules=True,
    takes_own_operators=False,
    second_engine=FLAGD_CORE,
    supplied_data=read_schema(_SUPPLIED_DATA),
    checks=_FlagChecks(),
)
