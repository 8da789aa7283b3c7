"""Gathers what the scanner must know of every engine and host."""

from abacist.languages.jsonlogic.hosts.catalog import HOST_SLOTS, HOSTS
from abacist.languages.jsonlogic.library.community.operators import COMMUNITY
from abacist.languages.jsonlogic.library.engines import ENGINES
from abacist.languages.jsonlogic.library.json_logic_js.operators import JSON_LOGIC_JS
from abacist.languages.jsonlogic.library.shared import ITERATORS, ORDERINGS
from abacist.languages.jsonlogic.syntax.document.vocabulary import Vocabulary

_DIALECTS = (*ENGINES, *(host.dialect for host in HOSTS))
_KNOWN = frozenset(name for dialect in _DIALECTS for name in dialect.operators)
_COMMUNITY_SYMBOLS = [name for name in COMMUNITY.operators if not name.isidentifier()]
_SYMBOLS = [name for name in _KNOWN if not name[-1].isalpha()]

VOCABULARY = Vocabulary(
    known=_KNOWN,
    core=frozenset(JSON_LOGIC_JS.operators),
    unary=frozenset(["not", "missing", *_COMMUNITY_SYMBOLS]),
    spreading=frozenset(["+", "-", "*", "/", "min", "max", "cat", "merge"]),
    comparisons=frozenset(["==", "!=", "===", "!==", *ORDERINGS]),
    iterators={name: len(JSON_LOGIC_JS.operators[name].parameters) for name in ITERATORS},
    distinctive=frozenset(["var", "if", "cat", "merge", "reduce", "try", "preserve", *_SYMBOLS]),
    host_words=tuple(dict.fromkeys(word for host in HOSTS for word in host.words)),
    wrapper_words=tuple(word for host in HOSTS for word in host.wrapper_words),
    host_slots=HOST_SLOTS,
)
