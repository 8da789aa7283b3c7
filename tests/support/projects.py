"""Writes a project of several files, and opens them as the command and the server do."""

from abacist.ide.occurrences import Source
from abacist.languages import get_language, language_of
from abacist.project.configuration import Configuration
from abacist.project.workspace import Workspace
from tests.support.features import Alone


class Project:
    def __init__(self, root, texts):
        self.root = root
        for name, text in {"abacist.toml": "", **texts}.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(text)
        configuration = Configuration()
        self.workspace = Workspace(configuration.options_for, configuration)

    def open(self, name, text=None):
        """With `text`, the file has unsaved edits."""
        path = self.root / name
        return self.workspace.open(path, get_language(language_of(path)), path.read_text() if text is None else text)

    def names(self, paths):
        return [path.relative_to(self.root).as_posix() for path in paths]


class OpenFiles(Alone):
    def __init__(self, files):
        self._files = files

    def around(self, homes):
        return [Source(file.path, file.language, file.text, file) for file in self._files]
