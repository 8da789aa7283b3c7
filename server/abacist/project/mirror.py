"""A second workspace with the editor's texts, for work that goes on while the first one is edited."""

from collections.abc import Iterable
from pathlib import Path

from abacist.project.inputs import needs_of
from abacist.project.reading import normalised
from abacist.project.workspace import Workspace
from abacist.semantics.files import File
from abacist.semantics.language import Language
from abacist.text.interruption import checkpoint, uninterrupted


class Mirror(Workspace):
    """Nothing is open in it. It keeps the files that it has loaded, so that later work need not parse them again."""

    def __init__(self, original: Workspace) -> None:
        super().__init__(original._options_for, original._configuration)
        self.links, self.searcher = original.links, original.searcher
        self.asked: dict[Path, str | None] = {}  # The text of each file asked for since `follow`. None if it has none.
        self._original = original

    @property
    def length(self) -> int:
        return sum(len(file.text) for file in self.files())

    def follow(self, changed: Iterable[Path]) -> None:
        """Take in the texts that these files have now, in the editor or else on disk."""
        self.asked = {}
        self._unsaved = {path: file.text for path, file in self._original._open.items()}
        with uninterrupted():
            for path in changed:
                for spelling in self.links.spellings(path):
                    self.changed_on_disk(spelling)
            for project, members in self._original._members.items():
                if self._members.setdefault(project, set(members)) != members:
                    self.set_files(project, members)

    def texts_behind(self, files: Iterable[File]) -> dict[Path, str | None]:
        """`asked`, with what the queries about these files read in earlier work and did not have to ask for again."""
        for need in {need for file in files for need in needs_of(file)}:
            if isinstance(need, Path) and need not in self.asked:
                self.asked[need] = self.current_text(need)
        return self.asked

    def load(self, path: Path, language: Language) -> File | None:
        file = super().load(path, language)
        self.asked[normalised(path)] = file.text if file else None
        return file

    def read(self, path: Path) -> str | None:
        text = self.asked[normalised(path)] = super().read(path)
        return text

    def current_text(self, path: Path) -> str | None:
        checkpoint()  # The first search for a name reads every file of the project.
        return super().current_text(path)
