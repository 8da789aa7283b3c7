"""The languages. Each is imported only when a file needs it."""

from importlib import import_module
from pathlib import PurePath

from abacist.semantics.language import Language

# To add a language, add its folder, with a `LANGUAGE` in its `__init__`, and its file endings here.
ENDINGS = {
    "archetype": (".arl",),
    "adama": (".adama",),
    "jsonlogic": (".jsonlogic", ".json", ".yaml", ".yml"),
    "pact": (".pact", ".repl"),
}


def get_language(name: str) -> Language:
    language: Language = import_module(f"{__name__}.{name}").LANGUAGE
    return language


def all_languages() -> list[Language]:
    return [get_language(name) for name in ENDINGS]


def language_of(path: PurePath) -> str | None:
    """The language that a file's ending stands for, in any letter case."""
    name = path.name.lower()
    return next((language for language, endings in ENDINGS.items() if name.endswith(endings)), None)
