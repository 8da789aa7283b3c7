"""The kinds of document that hold rules. To add one, add its description to `HOSTS`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from abacist.languages.jsonlogic.hosts.certlogic import CERTLOGIC
from abacist.languages.jsonlogic.hosts.description import PATTERN_SIGN, Host, HostChecks
from abacist.languages.jsonlogic.hosts.flagd.host import FLAGD
from abacist.languages.jsonlogic.hosts.forms import FORMIO, STRAPI
from abacist.languages.jsonlogic.hosts.schemas import SCHEMA
from abacist.languages.jsonlogic.library.community.operators import COMMUNITY
from abacist.languages.jsonlogic.library.dialect import Objects
from abacist.languages.jsonlogic.library.json_logic_js.operators import JSON_LOGIC_JS
from abacist.languages.jsonlogic.library.operators import opaque
from abacist.languages.jsonlogic.syntax.document.evidence import is_likely_place
from abacist.languages.jsonlogic.syntax.document.paths import Patterns, Steps
from abacist.languages.jsonlogic.syntax.document.vocabulary import HostSlot

JSON_SCHEMA_FORM = Host(
    "json-schema-form",
    JSON_LOGIC_JS,
    JSON_LOGIC_JS,
    signs=(("**.x-jsf-logic",),),
    words=('"x-jsf-logic"',),
    places=("**.x-jsf-logic.validations.*.rule", "**.x-jsf-logic.computedValues.*.rule"),
)

_TEMPLATES = replace(COMMUNITY, objects=Objects.TEMPLATE)
DATAFLOW = Host(
    "dataflow-rs",
    COMMUNITY,
    _TEMPLATES,
    signs=(("**.tasks[].function.name", "**.tasks[].function.input"),),
    common_places=(
        "condition",
        "[].condition",
        "**.tasks[].condition",
        "**.input.mappings[].logic",
        "**.input.rules[].logic",
    ),
)

_FAKE = opaque("fake", "Makes up a value of the kind that its first argument names.")
DATAFAKE = Host(
    "datafake-rs",
    COMMUNITY,
    _TEMPLATES.extended([_FAKE]),
    signs=(("variables", "schema", PATTERN_SIGN),),
    words=('"fake"',),
    common_places=("variables.*", "schema.*", "schema.*.*", "schema.*.*.*"),
    operators=(_FAKE,),
    rule_pattern=r'"fake"\s*:\s*\[\s*"',
)

HOSTS = (SCHEMA, FLAGD, CERTLOGIC, FORMIO, STRAPI, JSON_SCHEMA_FORM, DATAFLOW, DATAFAKE)


def _slots(host: Host) -> Iterator[tuple[str, HostSlot]]:
    reserved_keys = frozenset(place.rpartition(".")[2] for place in host.places)
    for place in (*host.places, *host.common_places):
        yield place, HostSlot(host.name, place in host.places, reserved_keys, host.rule_pattern)


HOST_SLOTS = Patterns(slot for host in HOSTS for slot in _slots(host))
SIGNS = Patterns(
    (sign.partition("=")[0], sign) for sign in {sign for host in HOSTS for group in host.signs for sign in group}
)
CHECKS = tuple(dict.fromkeys(host.checks for host in HOSTS if type(host.checks) is not HostChecks))
_RECENT_PATHS = 1024  # Each keystroke asks again about the paths near it.


@lru_cache(maxsize=_RECENT_PATHS)
def matters_to_host(path: Steps) -> bool:
    """Whether a member outside the rules is a sign, a declaration or a reference of some host, or may hold a rule."""
    return bool(path) and (is_checked_by_host(path) or any(SIGNS.find(path)) or is_likely_place(path))


@lru_cache(maxsize=_RECENT_PATHS)
def is_checked_by_host(path: Steps) -> bool:
    return any(checks.keeps(path) or checks.declared(path) for checks in CHECKS)
