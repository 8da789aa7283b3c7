"""One walk of the roots and of the projects that are in use, a file at a time."""

import os
import time
from collections.abc import Generator, Iterable
from pathlib import Path

from abacist.lsp.scheduler import Steps
from abacist.project.configuration import Configuration
from abacist.project.discovery import Finder, Project
from abacist.project.reporting import unlisted
from abacist.project.searches import Search
from abacist.project.workspace import Workspace
from abacist.semantics.diagnostics import Diagnostic


class Walk:
    def __init__(self, configuration: Configuration) -> None:
        """`configuration` is new, so that the settings are read again."""
        self.configuration = configuration
        self.began_ns = time.time_ns()
        self.finder = Finder(configuration, on_error=self._note_error)
        self.project_finder = Finder(configuration, with_excluded=True)
        self.reportable: list[Path] = []  # The files that `check` would report on.
        self.settings_folders: list[Path] = []  # Those whose settings `check` would read.
        self.unreadable: dict[Path, Diagnostic] = {}
        self.members: dict[Project, list[Path]] = {}
        self.found: dict[Search, tuple[Path, ...]] = {}
        self._finders = [self.finder, self.project_finder]
        self._searched: set[Path] = set()

    def run(self, roots: Iterable[Path], workspace: Workspace) -> Steps:
        for root in roots:
            self.reportable += yield from _listed(self.finder.files(root))
        self.settings_folders = [item.path.parent for item in self.configuration.settings_read() if item.path]
        for project in workspace.projects():
            paths = self.project_finder.files(project.root, recursive=project.is_marked)
            self.members[project] = yield from _listed(paths)
        for search in list(workspace.searches):
            self._finders.append(finder := search.finder(self.configuration))
            found = []
            for path in search.candidates(finder):
                self._searched.add(path)
                if workspace.searcher.matches(path, search):
                    found.append(path)
                yield
            self.found[search] = tuple(found)

    def folders(self) -> set[Path]:
        return {folder for finder in self._finders for folder in finder.folders}

    def landmarks(self) -> set[Path]:
        """While none of these changes, and no settings do, another walk would find the same."""
        return self.folders().union(self._searched, *(finder.rule_files() for finder in self._finders))

    def _note_error(self, path: Path, error: OSError) -> None:
        if os.path.lexists(path):
            self.unreadable[path] = unlisted(path, error)


def _listed(paths: Iterable[Path]) -> Generator[None, None, list[Path]]:
    found = []
    for path in paths:
        found.append(path)
        yield
    return found
