"""Prints the lines for `digests.txt`, by which Abacist knows a copy of the modules in the given Pact files."""

import sys
from pathlib import Path

from abacist.languages import get_language
from abacist.languages.pact.names.copies import digest_of, units_of_module
from abacist.languages.pact.names.modules import MODULES
from abacist.project.reading import read_file
from abacist.project.workspace import Workspace


def main(paths: list[str]) -> None:
    lines: set[str] = set()
    for path in paths:
        file = Workspace().open(None, get_language("pact"), read_file(Path(path)).text)
        for name in file.names(MODULES):
            lines.update(f"{name} {digest_of(units_of_module(header))}" for header in file.find(MODULES, name))
    print("\n".join(sorted(lines)))


if __name__ == "__main__":
    main(sys.argv[1:])
