"""The contracts that Kadena's chains have and that few projects hold. `standard/` has the declarations of each."""

from functools import cache
from pathlib import Path

FOLDER = Path(__file__).with_name("standard")


@cache
def standard_paths() -> dict[str, Path]:
    """The file of each contract, by its name with its namespace."""
    return {path.stem: path for path in sorted(FOLDER.glob("*.pact"))}


def standard_path(written: str, namespace: str | None) -> Path | None:
    """The file of the contract that a name means, where `namespace` is the current one."""
    paths = standard_paths()
    return paths.get(written) or (paths.get(f"{namespace}.{written}") if namespace else None)


@cache
def standard_keywords() -> dict[str, str]:
    """`module` or `interface`, by the name of each contract."""
    texts = {name: path.read_text("utf-8") for name, path in standard_paths().items()}
    return {name: "interface" if "\n(interface " in text else "module" for name, text in texts.items()}
