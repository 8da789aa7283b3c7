"""Gathers what the scanner must know of every engine and host."""

from abacist.languages.jsonlogic.hosts.catalog import HOST_SLOTS, HOSTS, SIGNS, is_checked_by_host
from abacist.languages.jsonlogic.library.community.operators import COMMUNITY
from abacist.languages.jsonlogic.library.engines import ENGINES
from abacist.languages.jsonlogic.library.json_logic_js.operators import JSON_LOGIC_JS
from abacist.languages.jsonlogic.library.operators import Operator
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.languages.jsonlogic.syntax.document.vocabulary import Vocabulary

_DIALECTS = (*ENGINES, *(host.dialect for host in HOSTS))
_KNOWN = frozenset(name for dialect in _DIALECTS for name in dialect.operators)
_COMMUNITY_SYMBOLS = [name for name in COMMUNITY.operators if not name.isidentifier()]
_SYMBOLS = [name for name in _KNOWN if not name[-1].isalpha()]


def _core_with(trait: Trait) -> list[Operator]:
    return [operator for operator in JSON_LOGIC_JS.operators.values() if trait in operator.traits]


VOCABULARY = Vocabulary(
    known=_KNOWN,
    core=frozenset(JSON_LOGIC_JS.operators),
    unary=frozenset(["not", "missing", *_COMMUNITY_SYMBOLS]),
    spreading=frozenset(["+", "-", "*", "/", "min", "max", "cat", "merge"]),
    comparisons=frozenset(operator.name for operator in _core_with(Trait.EQUALITY) + _core_with(Trait.ORDERING)),
    iterators={operator.name: len(operator.parameters) for operator in _core_with(Trait.ITERATES)},
    distinctive=frozenset(["var", "if", "cat", "merge", "reduce", "try", "preserve", *_SYMBOLS]),
    host_words=tuple(dict.fromkeys(word for host in HOSTS for word in host.words)),
    wrapper_words=tuple(word for host in HOSTS for word in host.wrapper_words),
    naming_keys={array: key for host in HOSTS for array, key in host.naming_keys},
    host_slots=HOST_SLOTS,
    host_signs=SIGNS,
    is_checked_by_host=is_checked_by_host,
)
