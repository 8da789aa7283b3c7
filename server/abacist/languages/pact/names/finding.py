"""Which module a name means at some place in a file, and how sure that is."""

from itertools import chain, filterfalse, islice
from pathlib import Path

from abacist.languages.pact.names.entries import is_entry, named_entries
from abacist.languages.pact.names.modules import (
    LOADS,
    MODULES,
    SCRIPT_FORMS,
    Doubt,
    Module,
    enclosure_of,
    is_contract,
    is_contract_path,
    nearest_first,
    standard_module,
    without_namespace,
)
from abacist.languages.pact.names.timelines import Timeline, lone_timeline, timelines_of
from abacist.semantics.files import File, Unit
from abacist.semantics.language import Setting
from abacist.semantics.queries import query

PINS = Setting(
    "modules",
    "named paths",
    "The file that defines a module, by the module's name. A mismatch with it is an error.",
    '{ coin = "vendor/coin.pact", "free.util" = "lib/util.pact" }',
)

_MAX_PROVIDERS = 3  # How many files are opened in search of a module with the right namespace.


@query()
def find_module(anchor: Unit, written: str) -> Module | None:
    """What a module's name means in a top-level form, or in the module whose header is `anchor`."""
    file = anchor.file
    found = [module for timeline in timelines_of(file) if (module := _loaded(timeline, anchor, written))]
    is_pinned = pin_of(anchor, written) is not None
    # A pin decides for a contract. A script means what it loads itself.
    if found and not (is_pinned and is_contract(file) and found[0].header.file is not file):
        return _merged(found)
    if is_pinned:
        return _pinned(anchor, written)
    if knows_all_modules(anchor) and not _may_be_library(file, written):
        return None
    return provided_module(file, written) or standard_module(file, written, namespace_at(anchor))


def _may_be_library(file: File, written: str) -> bool:
    """Whether a script is meant to be loaded by one that is not in the project, which has loaded this module."""
    is_own = bool(file.find(MODULES, without_namespace(written)))
    return not is_own and is_entry(file) and file.path not in named_entries(file) and _only_defines(file)


@query()
def _only_defines(file: File) -> bool:
    """Whether a script loads nothing, and runs nothing once it has defined a module."""
    modules = [header for name in file.names(MODULES) for header in file.find(MODULES, name)]
    forms = file.find(SCRIPT_FORMS, "")
    return not file.names(LOADS) and all(forms[-1].precedes(header) for header in modules if forms)


@query()
def knows_all_modules(anchor: Unit) -> bool:
    """Whether a module that is not found here does not exist."""
    for timeline in timelines_of(anchor.file):
        place = timeline.place_of(anchor)
        # A script that begins with no module of its own may be a part of one that is not in the project.
        has_modules = any(versions[0].place < place for versions in timeline.versions.values())
        if not (timeline.is_settled(place) and (has_modules or timeline.entries != (anchor.file.path,))):
            return False
    return True


@query()
def namespace_at(anchor: Unit) -> str | None:
    """Empty if none is set. None if it is not known, or if the entries disagree."""
    namespaces = {timeline.namespaces[timeline.place_of(anchor)] for timeline in timelines_of(anchor.file)}
    return namespaces.pop() if len(namespaces) == 1 else None


@query(keep=True)
def loaded_names(anchor: Unit) -> tuple[str, ...]:
    """The full names of the modules that exist here. That of a module whose namespace is not known is bare."""
    found: set[str] = set()
    for timeline in timelines_of(anchor.file):
        place = timeline.place_of(anchor)
        for name in timeline.versions:
            versions = timeline.versions_at(name, place)
            found.update(f"{version.namespace}.{name}" if version.namespace else name for version in versions)
    return tuple(sorted(found))


def pin_of(anchor: Unit, written: str) -> Path | None:
    """The file that the settings give for a module."""
    pins = anchor.file.options.settings.get(PINS.name)
    if not isinstance(pins, dict):
        return None
    namespace = namespace_at(anchor)
    names = [written, f"{namespace}.{written}"]
    if not namespace and not knows_all_modules(anchor):  # The file may be deployed in any namespace.
        names += [name for name in pins if without_namespace(name) == written]
    return next((pins[name] for name in names if name in pins), None)


def provided_module(file: File, written: str) -> Module | None:
    """The module of this name elsewhere in the project. Where several files have one, the nearest is a guess."""
    namespace, _, name = written.rpartition(".")
    if file.path is None:
        return None
    providers = file.providers(name)
    contracts = filter(is_contract_path, nearest_first(file.path, providers))
    scripts = filterfalse(is_contract_path, nearest_first(file.path, providers))
    paths = list(islice((path for path in chain(contracts, scripts) if path != file.path), _MAX_PROVIDERS))
    for path in paths:
        other = file.load(path)
        for header in reversed(other.find(MODULES, name) if other else ()):
            declared = _own_namespace(header)
            if not (declared and namespace and declared != namespace):
                return Module(header, Doubt.LIKELY if len(paths) == 1 else Doubt.GUESSED)
    return None


def _loaded(timeline: Timeline, anchor: Unit, written: str) -> Module | None:
    """Pact looks for a bare name outside all namespaces, and then in the current one."""
    namespace, _, name = written.rpartition(".")
    place = timeline.place_of(anchor)
    current, is_settled = timeline.namespaces[place], timeline.is_settled(place)
    is_own = name == enclosure_of(anchor).name
    # A contract that sets no namespace may be deployed in any, and its bare name may then mean a module outside it.
    if is_own and namespace == current and (namespace or is_settled or not is_contract(anchor.file)):
        return Module(anchor)
    earlier = timeline.versions_at(name, place)
    for wanted in (namespace,) if namespace else ("", current):
        if is_own and not is_settled and (wanted == current or not current):
            return Module(anchor, Doubt.LIKELY if not namespace or current == namespace else Doubt.GUESSED)
        if is_own and wanted == current:
            return Module(anchor)
        found = next((version for version in earlier if version.namespace == wanted), None)
        if found and wanted is not None:
            return Module(found.header, timeline.doubt_at(found.place))
    if not is_settled:
        possible = (version for version in earlier if not version.namespace or (current is None and not namespace))
        return next((Module(version.header, Doubt.LIKELY) for version in possible), None)
    # A namespace that is not known may be the wanted one. If only one module can be meant, the script needs it to be.
    headers = [anchor] if is_own and current is None else []
    headers += [item.header for item in earlier if item.namespace is None or (current is None and not namespace)]
    return Module(headers[0], Doubt.NONE if len(set(headers)) == 1 else Doubt.GUESSED) if headers else None


def _merged(found: list[Module]) -> Module:
    """One module for all entries. An entry that has none stops there, and so has no say."""
    header, *others = dict.fromkeys(module.header for module in found)
    doubt = max(module.doubt for module in found)
    return Module(header, max(doubt, Doubt.DISPUTED), tuple(others)) if others else Module(header, doubt)


def _pinned(anchor: Unit, written: str) -> Module | None:
    path = pin_of(anchor, written)
    file = anchor.file.load(path) if path else None
    headers = file.find(MODULES, without_namespace(written)) if file else ()
    return Module(headers[-1]) if headers else None


@query()
def _own_namespace(header: Unit) -> str | None:
    timeline = lone_timeline(header.file)
    return timeline.namespaces[timeline.place_of(header)]
