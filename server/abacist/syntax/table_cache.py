"""Keeps compiled tables in the user's cache folder, so that most runs do not import lark."""

import marshal
import os
import sys
import zlib
from contextlib import suppress
from pathlib import Path

from abacist.syntax.tables import Tables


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
