"""The files under analysis: those that are open, and those that they import."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path

from abacist.project.configuration import Configuration
from abacist.project.discovery import Finder, Project, project_of
from abacist.project.inputs import Input
from abacist.project.links import Links
from abacist.project.providers import Providers
from abacist.project.reading import Unreadable, normalised, read_file
from abacist.project.searches import Search, Searcher
from abacist.semantics.files import File, Unit
from abacist.semantics.language import Language, Options, full_language
from abacist.semantics.notation import Notation
from abacist.semantics.queries import Graph
from abacist.text.interruption import uninterrupted
from abacist.text.spans import Edit, difference

OptionsFor = Callable[[Path | None, Language], Options]


class Workspace:
    """The caller gives the text of an open file. Other files are read from disk, and kept while they are imported."""

    def __init__(
        self, options_for: OptionsFor = lambda path, language: Options(), configuration: Configuration | None = None
    ) -> None:
        """`configuration` says which files a project has, and in which language."""
        self.graph = Graph()
        self.links = Links()
        self.searcher = Searcher()
        # What `sources` gave. When a search would find other files, make a new workspace.
        self.searches: dict[Search, tuple[Path, ...]] = {}
        self.on_provided: Callable[[str], object] = lambda name: None  # A file began or ceased to provide a name.
        # A file is read from now on: in a language, or as plain text.
        self.on_needed: Callable[[Path, Language | None], object] = lambda path, language: None
        self._options_for = options_for
        self._configuration = configuration or Configuration()
        self._unsaved: dict[Path, str] = {}  # Set by `with_texts`: texts to use instead of the files on disk.
        self._held: set[tuple[Path, str]] = set()
        self._held_texts: set[Path] = set()
        self._open: dict[Path, File] = {}
        self._loaded: dict[tuple[Path, str], Input[File | None]] = {}
        self._languages: dict[str, Language] = {}
        self._texts: dict[Path, Input[str | None]] = {}
        self._projects: dict[Path, Project] = {}  # By folder.
        self._members: dict[Project, set[Path]] = {}  # The files that may provide names.
        self._finder: Finder | None = None
        self._providers: dict[tuple[Project, str], Providers] = {}
        self._unsettled: set[Path] = set()  # Edited since their provided names were last read.

    def open(self, path: Path | None, language: Language, text: str, *, is_stated: bool = False) -> File:
        """`path` is None for a buffer that has no file. Opening a path again replaces its text."""
        path = normalised(path) if path else None
        options = self._options_for(path, language)
        options = options._replace(is_stated=True) if is_stated else options
        if path is None:
            return File(self, None, language, options, text)
        self.links.look_up(path)
        cell = self._loaded.get((path, language.id))
        file = self._open.get(path) or (cell.value if cell else None)
        if file and file.language is language and file.options == options:
            if file.text != text:
                with uninterrupted():
                    file.edit(difference(file.text, text))
        else:
            if file:
                file.forget()
            file = File(self, path, language, options, text)
        self._open[path] = file
        self._admit(path)
        self._refresh_spellings(path)
        return file

    def edit(self, file: File, edit: Edit) -> None:
        self.graph.sweep()
        with uninterrupted():
            has_other_names = file.edit(edit)
        if file.path is None:
            return
        if has_other_names:
            self._refresh_providers(file.path)
        else:
            self._unsettled.add(file.path)
        if file.path in self._texts:
            self.graph.write(self._texts[file.path], file.text)
        for other in self.links.spellings(file.path)[1:]:
            self._refresh(other)

    def settle(self) -> None:
        """Call in a pause. To be quick, `edit` reads a file's provided names only if a declared name came or went."""
        while self._unsettled:
            self._refresh_providers(self._unsettled.pop())

    def close(self, file: File) -> None:
        """Files that import this one get its text from disk again."""
        if file.path and self._open.get(file.path) is file:
            del self._open[file.path]
            self._refresh_spellings(file.path)
        if not (file.path and (file.path, file.language.id) in self._held and self.load_for(file, file.path) is file):
            file.forget()
        self.graph.sweep()

    def changed_on_disk(self, path: Path) -> None:
        """The file was written, made or deleted."""
        path = normalised(path)
        self._admit(path)
        self._refresh(path)

    def set_files(self, project: Project, paths: Iterable[Path]) -> None:
        """These are now the files of one of the `projects`. An ignore rule can change them while no source changes."""
        self._finder = None
        before = self._members[project]
        members = self._members[project] = self._with_unsaved(project, paths)
        for (owner, _), index in self._providers.items():
            if owner == project:
                for path in before ^ members:
                    self._refresh_in(index, path)

    def has_changed_project(self, folder: Path) -> bool:
        """Whether a folder was found to be in one project, and is now in another. Then make a new workspace."""
        return folder in self._projects and self._projects[folder] != project_of(folder / "file")

    def hold(self, path: Path, language: Language, parsed: File | None = None) -> File | None:
        """Keep a file as if something imported it, until `release`. `parsed` is its text on disk, already cut."""
        key = (normalised(path), language.id)
        if parsed and key not in self._loaded and key[0] not in self._open:
            self._keep(key, language, parsed)
        self._held.add(key)
        return self.load(path, language)

    def release(self, path: Path, language: Language) -> None:
        key = (normalised(path), language.id)
        self._held.discard(key)
        if cell := self._loaded.get(key):
            # Files that import each other would otherwise keep each other in memory.
            owners = [reader.owner for reader in cell.readers]
            readers = {owner.file if isinstance(owner, Unit) else owner for owner in owners}
            if cell.value and not any(file is cell.value or file in readers for file in self._open.values()):
                cell.value.forget()
            self.graph.release(cell)
        self.graph.sweep()

    def hold_text(self, path: Path) -> str | None:
        """As `hold`, for a file that is read as plain text. A missing one is not held."""
        text = self.read(path)
        if text is not None:
            self._held_texts.add(path)
        return text

    def release_text(self, path: Path) -> None:
        self._held_texts.discard(path)
        self.graph.release(self._texts[path])

    def is_loaded(self, path: Path, language: Language) -> bool:
        return path in self._open or (path, language.id) in self._loaded

    def with_texts(self, texts: Mapping[Path, str]) -> "Workspace":
        """A workspace like this one, with nothing open, in which these files have other texts."""
        other = Workspace(self._options_for, self._configuration)
        other._unsaved = {path: file.text for path, file in self._open.items()}
        other._unsaved |= texts
        other.links, other.searcher = self.links, self.searcher
        return other

    def projects(self) -> set[Project]:
        """The projects in which `providers` has searched. A change to any of their files may change a result."""
        return {project for project, _ in self._providers}

    def files(self) -> Iterator[File]:
        """Those that have a path and are open or imported."""
        imported = (cell.value for cell in self._loaded.values() if cell.value)
        return iter(dict.fromkeys([*self._open.values(), *imported]))

    def is_imported(self, file: File) -> bool:
        """Whether an edit to it could change the results of another file."""
        paths = self.links.spellings(file.path) if file.path else ()
        return any(path in self._texts or (path, file.language.id) in self._loaded for path in paths)

    def is_same_file(self, first: File, second: File) -> bool:
        return first is second or bool(first.path and second.path in self.links.spellings(first.path))

    def dependencies(self) -> set[Path]:
        """The paths, existing or not, whose change on disk could change a result."""
        return {*self._texts, *(path for path, _ in self._loaded)} - set(self._open)

    def load(self, path: Path, language: Language) -> File | None:
        key = (normalised(path), language.id)
        if key not in self._loaded:
            self._keep(key, language, self._current(key[0], language, None))
        return self.graph.read(self._loaded[key])

    def load_for(self, importer: File, path: Path) -> File | None:
        return self.load(path, full_language(importer))

    def read(self, path: Path) -> str | None:
        path = normalised(path)
        cell = self._texts.get(path)
        if cell is None:
            cell = self._texts[path] = Input(path, self.current_text(path), partial(self._drop_text, path))
            self.graph.release(cell)
            self.on_needed(path, None)
        return self.graph.read(cell)

    def project_root(self, near: Path) -> Path:
        return self._project(near).root

    def sources(self, near: Path, endings: tuple[str, ...], words: tuple[str, ...]) -> tuple[Path, ...]:
        """A project is searched once. The files that are found are then followed by whoever reads them."""
        search = Search(self._project(near), endings, words)
        if search not in self.searches:
            self.searches[search] = self.searcher.found(search, self._configuration)
        return self.searches[search]

    def providers(self, name: str, near: Path, language: Notation) -> tuple[Path, ...]:
        return self._providers_near(near, language).find(name)

    def alike_providers(self, name: str, near: Path, language: Notation) -> tuple[tuple[Path, ...], ...]:
        return self._providers_near(near, language).find_alike(name)

    def _providers_near(self, near: Path, language: Notation) -> Providers:
        project = self._project(near)
        if project not in self._members:
            self._members[project] = self._with_unsaved(project, project.files(self._configuration))
        if (project, language.id) not in self._providers:
            names_in = partial(self._provided, project, language)
            self._providers[project, language.id] = Providers(self.graph, self._members[project], names_in)
        return self._providers[project, language.id]

    def _with_unsaved(self, project: Project, on_disk: Iterable[Path]) -> set[Path]:
        members = set(on_disk)
        for path in (*self._open, *self._unsaved):
            if self._would_be_found(path, project, members):
                members.add(path)
        return members

    def _admit(self, path: Path) -> None:
        for project, members in self._members.items():
            if self._would_be_found(path, project, members):
                members.add(path)

    def _would_be_found(self, path: Path, project: Project, members: set[Path]) -> bool:
        """Whether a walk would add a file to the members. To open or import an ignored file does not make it one."""
        if path in members or not project.covers(path) or not members.isdisjoint(self.links.look_up(path)):
            return False
        self._finder = self._finder or Finder(self._configuration, with_excluded=True)
        return not self._finder.is_excluded(path)

    def _provided(self, project: Project, language: Notation, path: Path) -> Iterable[str]:
        if path.parent == language.built_in_folder:
            return ()
        is_wanted = path in self._members[project] and self._configuration.language_for(path) == language.id
        text = self.current_text(path) if is_wanted else None
        return language.provides(text) if text else ()

    def _keep(self, key: tuple[Path, str], language: Language, file: File | None) -> None:
        self._languages[language.id] = language
        self._loaded[key] = Input(key[0], file, partial(self._unload, key))
        self.graph.release(self._loaded[key])
        self.on_needed(key[0], language)

    def _project(self, path: Path) -> Project:
        if path.parent not in self._projects:
            self._projects[path.parent] = project_of(path)
        return self._projects[path.parent]

    def _refresh_providers(self, path: Path) -> None:
        for (project, _), index in self._providers.items():
            if path in self._members[project]:
                self._refresh_in(index, path)

    def _refresh_in(self, index: Providers, path: Path) -> None:
        for name in index.refresh(path):
            self.on_provided(name)

    def current_text(self, path: Path) -> str | None:
        """In the editor, or else on disk. No query may ask this."""
        if path in self._open:
            return self._open[path].text
        for spelling in self.links.look_up(path):
            if spelling in self._open:
                return self._open[spelling].text
            if spelling in self._unsaved:
                return self._unsaved[spelling]
        try:
            return read_file(path).text
        except Unreadable:
            return None

    def _current(self, path: Path, language: Language, before: File | None) -> File | None:
        """The file as it is now, which is `before` brought up to date if that can be done."""
        opened = self._open.get(path)
        if opened and opened.language is language:
            return opened
        text, options = self.current_text(path), self._options_for(path, language)
        if text is None:
            return None
        if before is None or before.options != options:
            return File(self, path, language, options, text)
        if before.text != text:
            before.edit(difference(before.text, text))
        return before

    def _refresh_spellings(self, path: Path) -> None:
        for spelling in self.links.spellings(path):
            self._refresh(spelling)

    def _refresh(self, path: Path) -> None:
        self._refresh_providers(path)
        if (text_cell := self._texts.get(path)) and (text := self.current_text(path)) != text_cell.value:
            self.graph.write(text_cell, text)
        for name, language in self._languages.items():
            if cell := self._loaded.get((path, name)):
                before = cell.value
                with uninterrupted():
                    file = self._current(path, language, before)
                if file is not before:
                    self.graph.write(cell, file)
                    if before:
                        before.forget()

    def _drop_text(self, path: Path) -> None:
        if path not in self._held_texts:
            self._texts.pop(path, None)

    def _unload(self, key: tuple[Path, str]) -> None:
        cell = None if key in self._held else self._loaded.pop(key, None)
        if cell and cell.value and self._open.get(key[0]) is not cell.value:
            cell.value.forget()
