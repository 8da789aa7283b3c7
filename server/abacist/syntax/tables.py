"""A grammar's LALR tables as plain data, and the cache that spares most runs from importing lark."""

import marshal
import os
import sys
import zlib
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

END = "$END"

# In a rule's plan, which says where each child of the new node comes from, other entries are symbols' places.
PLACEHOLDER = -1

# A rule: its name, its length, its node's kind, whether a lone child stands for the node, and its plan.
# The plan pairs each child's place with whether that child's own children are spliced in.
Rule = tuple[str, int, str, bool, tuple[tuple[int, bool], ...]]

# A way to finish a rule from some state: its name, how many symbols of it are read, and the fewest tokens that end it.
Ending = tuple[str, int, tuple[str, ...]]


class Tables(NamedTuple):
    # For each state and symbol: the next state, or the complement (~) of the number of the rule to reduce.
    actions: list[dict[str, int]]
    rules: list[Rule]
    endings: list[list[Ending]]
    starts: dict[str, tuple[int, int]]  # For each start rule: the first state and the accepting one.
    literals: list[str]
    declared: list[str]
    conflicts: list[str]  # The rules that lose a shift/reduce conflict.


def cache_folder() -> Path:
    if own := os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA"):
        return Path(own, "abacist")
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "abacist"


def load_tables(grammar: Path, starts: tuple[str, ...]) -> Tables:
    source = grammar.read_text("utf-8")
    compiler = Path(__file__).with_name("compiler.py").read_bytes()
    key = f"{zlib.crc32(compiler):08x} {sys.implementation.cache_tag} {starts} {source}"
    name = f"{grammar.parent.name}-{grammar.stem}-{zlib.crc32(key.encode()):08x}.tables"
    # A missing, damaged or unreadable cache only costs time. With no home folder, pathlib raises RuntimeError.
    with suppress(OSError, RuntimeError, ValueError, EOFError, TypeError, zlib.error):
        stored_key, fields = marshal.loads(zlib.decompress((cache_folder() / name).read_bytes()))
        if stored_key == key:
            return Tables(*fields)

    from abacist.syntax.compiler import compile_grammar

    tables = compile_grammar(source, starts)
    with suppress(OSError, RuntimeError):
        folder = cache_folder()
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        draft = folder / f"{name}.{os.getpid()}"
        draft.write_bytes(zlib.compress(marshal.dumps((key, tuple(tables))), 1))
        draft.replace(folder / name)
    return tables
