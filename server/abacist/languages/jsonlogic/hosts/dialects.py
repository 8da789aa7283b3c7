"""Which dialects a rule may be in, given what the user states and where the rule stands."""

from dataclasses import replace
from functools import cache, lru_cache

from abacist.languages.jsonlogic.hosts.certlogic import CERTLOGIC
from abacist.languages.jsonlogic.hosts.description import Host
from abacist.languages.jsonlogic.hosts.flagd.host import FLAGD
from abacist.languages.jsonlogic.library.dialect import Dialect
from abacist.languages.jsonlogic.library.engines import DIALECTS, ENGINES
from abacist.languages.jsonlogic.library.operators import AFTER_FIRST, opaque
from abacist.semantics.table import Entry, Table

EXPRESSION_HOSTS = {"flagd": FLAGD, "certlogic": CERTLOGIC}
"""Hosts whose rules `eval` and `explain` can be asked about, as though they were dialects."""


@lru_cache(maxsize=256)
def dialects_for(
    stated: str | None, host: Host | None, operators: tuple[str, ...]
) -> tuple[list[Dialect], list[Dialect], list[Dialect]]:
    """The dialects that may be meant, those that are only compared with them, and the host's second engine.

    `operators` are the user's own.
    """
    if stated in EXPRESSION_HOSTS:
        host, stated = EXPRESSION_HOSTS[stated], None
    names = [name for name in operators if name and not set(name) & set(" ()")]
    # An application's operator may do anything with its arguments, so it may give them data of its own too.
    added = [replace(opaque(name, "An operator of this project's own."), scoped=AFTER_FIRST) for name in names]
    meant = stated or (host.engine.name if host else None)
    possible: list[Dialect] = []
    others: list[Dialect] = []
    for name, dialect in DIALECTS.items():
        if host:
            dialect = host.dialect if name == meant == host.engine.name else dialect.extended(host.operators)
        group = possible if meant is None or name == meant else others
        group.append(dialect.extended(added) if added else dialect)
    second = host.second_engine if host and not stated else None
    return possible, others, [second.extended(added)] if second else []


def table_for(stated: str | None) -> Table:
    if not stated:
        return _whole_table()
    possible, _, _ = dialects_for(stated, None, ())
    return possible[0].table


@cache
def _whole_table() -> Table:
    """Each operator as the first dialect to have it describes it, unless that one knows only its name."""
    entries: dict[str, Entry] = {}
    dialects = (*ENGINES, *(host.dialect for host in EXPRESSION_HOSTS.values()))
    found = (entry for dialect in dialects for entry in dialect.table)
    for entry in sorted(found, key=lambda entry: not any(example.shows for example in entry.examples)):
        entries.setdefault(entry.name, entry)
        entries.update({alias: entry for alias in entry.aliases if alias not in entries})
    return Table(dict.fromkeys(entries.values()))
