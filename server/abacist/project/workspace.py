"""The files under analysis: those that are open, and those that they import."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from abacist.project.discovery import Project, project_of
from abacist.project.providers import Providers
from abacist.project.reading import Unreadable, normalised, read_file
from abacist.semantics.files import File
from abacist.semantics.language import Language, Options
from abacist.semantics.queries import Cell, Graph
from abacist.text.spans import Edit, difference

OptionsFor = Callable[[Path | None, Language], Options]


class Workspace:
    """An open file's text comes from its owner and hides the disk. Any other is kept while something imports it."""

    def __init__(self, options_for: OptionsFor = lambda path, language: Options()) -> None:
        self.graph = Graph()
        self._options_for = options_for
        self._open: dict[Path, File] = {}
        self._loaded: dict[tuple[Path, str], Cell[File | None]] = {}
        self._languages: dict[str, Language] = {}
        self._texts: dict[Path, Cell[str | None]] = {}
        self._projects: dict[Path, Project] = {}  # By folder.
        self._providers: dict[tuple[Project, str], Providers] = {}

    def open(self, path: Path | None, language: Language, text: str) -> File:
        """`path` is None for a buffer that has no file. Opening a path again replaces its text."""
        path = path and normalised(path)
        options = self._options_for(path, language)
        if path is None:
            return File(self, None, language, options, text)
        cell = self._loaded.get((path, language.id))
        file = self._open.get(path) or (cell.value if cell else None)
        if file and file.language is language and file.options == options:
            if file.text != text:
                file.edit(difference(file.text, text))
        else:
            if file:
                file.forget()
            file = File(self, path, language, options, text)
        self._open[path] = file
        self._refresh(path)
        return file

    def edit(self, file: File, edit: Edit) -> None:
        self.graph.sweep()
        if file.edit(edit) and file.path:
            self._refresh_providers(file.path)
        if file.path in self._texts:
            self.graph.write(self._texts[file.path], file.text)

    def close(self, file: File) -> None:
        """Whatever imports the file sees the disk again."""
        if file.path and self._open.get(file.path) is file:
            del self._open[file.path]
            self._refresh(file.path)
        file.forget()
        self.graph.sweep()

    def changed_on_disk(self, path: Path) -> None:
        """The file was written, made or deleted."""
        self._refresh(normalised(path))

    def files(self) -> Iterator[File]:
        """Those that have a path and are open or imported."""
        imported = (cell.value for cell in self._loaded.values() if cell.value)
        return iter(dict.fromkeys([*self._open.values(), *imported]))

    def is_imported(self, file: File) -> bool:
        """Whether an edit to it could change the results of another file."""
        return file.path in self._texts or (file.path, file.language.id) in self._loaded

    def dependencies(self) -> set[Path]:
        """The paths, existing or not, whose change on disk could change a result."""
        return {*self._texts, *(path for path, _ in self._loaded)} - set(self._open)

    def load(self, path: Path, language: Language) -> File | None:
        key = (normalised(path), language.id)
        cell = self._loaded.get(key)
        if cell is None:
            self._languages[language.id] = language
            cell = self._loaded[key] = Cell(self._current(key[0], language, None), partial(self._unload, key))
            self.graph.release(cell)
        return self.graph.read(cell)

    def read(self, path: Path) -> str | None:
        path = normalised(path)
        cell = self._texts.get(path)
        if cell is None:
            cell = self._texts[path] = Cell(self._text(path), partial(self._texts.pop, path, None))
            self.graph.release(cell)
        return self.graph.read(cell)

    def providers(self, name: str, near: Path, language: Language) -> tuple[Path, ...]:
        project = self._project(near)
        if (project, language.id) not in self._providers:
            index = self._providers[project, language.id] = Providers(self.graph, project, language, self._text)
            for path in self._open:
                if self._project(path) == project:
                    index.refresh(path)
        return self._providers[project, language.id].find(name)

    def _project(self, path: Path) -> Project:
        if path.parent not in self._projects:
            self._projects[path.parent] = project_of(path)
        return self._projects[path.parent]

    def _refresh_providers(self, path: Path) -> None:
        for (project, _), index in self._providers.items():
            if project == self._project(path):
                index.refresh(path)

    def _text(self, path: Path) -> str | None:
        if path in self._open:
            return self._open[path].text
        try:
            return read_file(path).text
        except Unreadable:
            return None

    def _current(self, path: Path, language: Language, before: File | None) -> File | None:
        """The file as it is now, which is `before` brought up to date if that can be done."""
        opened = self._open.get(path)
        if opened and opened.language is language:
            return opened
        text, options = self._text(path), self._options_for(path, language)
        if text is None:
            return None
        if before is None or before.options != options:
            return File(self, path, language, options, text)
        if before.text != text:
            before.edit(difference(before.text, text))
        return before

    def _refresh(self, path: Path) -> None:
        self._refresh_providers(path)
        if (text_cell := self._texts.get(path)) and (text := self._text(path)) != text_cell.value:
            self.graph.write(text_cell, text)
        for name, language in self._languages.items():
            if cell := self._loaded.get((path, name)):
                before = cell.value
                if (file := self._current(path, language, before)) is not before:
                    self.graph.write(cell, file)
                    if before:
                        before.forget()

    def _unload(self, key: tuple[Path, str]) -> None:
        cell = self._loaded.pop(key, None)
        if cell and cell.value and self._open.get(key[0]) is not cell.value:
            cell.value.forget()
