"""Files that are not open, changes on disk, several roots, and settings."""

import json

import pytest
from lsprotocol import types

from tests.support.command import abacist
from tests.support.editor import Buffer, Text, editing, edits_by_uri, pushed, until

RATES = "archetype rates\nconstant base : nat = 4\n"
USER = 'archetype user\nimport "rates.arl"\nconstant mine : nat = rates::base\n'
BROKEN = "archetype broken\nconstant bad : nat = 1tz\n"

both_editors = pytest.mark.parametrize("editor", ["visual-studio-code", "neovim"])


def write(client, path, text):
    """As another program would. Only an editor with file watchers hears of it."""
    path.write_text(text) if text else path.unlink()
    if client.editor == "visual-studio-code":
        event = types.FileEvent(path.as_uri(), types.FileChangeType.Changed if text else types.FileChangeType.Deleted)
        client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([event]))


def configure(client, settings):
    client.set_configuration(settings, section="abacist")
    client.workspace_did_change_configuration(types.DidChangeConfigurationParams(None))


@both_editors
async def test_an_edit_or_a_change_on_disk_reaches_the_files_that_depend_on_it(editor, tmp_path):
    library, unopened = tmp_path / "rates.arl", tmp_path / "unopened.arl"
    unopened.write_text(USER)
    async with editing(editor, [tmp_path]) as client:
        user = Buffer(client, USER, (tmp_path / "user.arl").as_uri())

        async def both_show(*codes):
            await user.shows(*codes)
            await until(lambda: pushed(client, unopened) == list(codes))

        await both_show("import-error")
        write(client, library, RATES)
        await both_show()
        buffer = Buffer(client, RATES, library.as_uri())
        buffer.replace("nat = 4", "tez = 4tz")
        await both_show("type-mismatch")
        buffer.close()
        await both_show()
        write(client, library, RATES.replace("base", "other"))
        await both_show("unknown-name")
        write(client, library, None)
        await both_show("import-error")
        await until(lambda: types.WORKSPACE_INLAY_HINT_REFRESH in dict(client.asked))
        watching = client.capabilities.workspace.did_change_watched_files
        assert (types.CLIENT_REGISTER_CAPABILITY in dict(client.asked)) == bool(watching.dynamic_registration)


@both_editors
async def test_several_roots_are_indexed_with_progress_and_may_come_and_go(editor, tmp_path):
    roots = [tmp_path / name for name in ("one", "two", "three")]
    for root in roots:
        root.mkdir()
        (root / "broken.arl").write_text(BROKEN.replace("bad", f"bad_{root.name}"))
    first, second, third = (root / "broken.arl" for root in roots)
    async with editing(editor, roots[:2]) as client:
        found = await client.workspace_symbol_async(types.WorkspaceSymbolParams("bad"))
        assert {item.name for item in found} == {"bad_one", "bad_two"}
        await until(lambda: pushed(client, first) == pushed(client, second) == ["type-mismatch"])
        await until(lambda: any(reports and reports[-1].kind == "end" for reports in client.progress_reports.values()))
        added, removed = ([types.WorkspaceFolder(root.as_uri(), root.name)] for root in (roots[2], roots[0]))
        event = types.WorkspaceFoldersChangeEvent(added, removed)
        client.workspace_did_change_workspace_folders(types.DidChangeWorkspaceFoldersParams(event))
        await until(lambda: pushed(client, third) and not pushed(client, first))
        write(client, third, None)
        await until(lambda: not pushed(client, third))
        configure(client, {"diagnostics": {"workspace": False}})
        await until(lambda: not pushed(client, second))


@both_editors
async def test_opening_a_file_takes_over_its_diagnostics_and_closing_gives_them_back(editor, tmp_path):
    (path := tmp_path / "broken.arl").write_text(BROKEN)
    async with editing(editor, [tmp_path]) as client:
        await until(lambda: pushed(client, path))
        buffer = Buffer(client, BROKEN.replace("1tz", "1"), path.as_uri())
        await until(lambda: not pushed(client, path))
        buffer.close()
        await until(lambda: pushed(client, path))


@both_editors
async def test_settings_take_effect_at_once(editor, tmp_path):
    settings, text = (
        tmp_path / "abacist.toml",
        BROKEN + "entry f(n : nat) { const a = n + 2 * 0.5; do_require(a > 0.5, 1) }",
    )
    async with editing(editor, [tmp_path], {"inlayHints": {"types": False}}) as client:
        buffer = Buffer(client, text, (tmp_path / "broken.arl").as_uri())

        async def hints():
            return {hint.label for hint in await buffer.ask(types.TEXT_DOCUMENT_INLAY_HINT, range=buffer.range(text))}

        async def hints_changed():
            return await hints() == {": rational", "nat → rational"}

        assert [label[0] for label in await hints()] == ["="]
        configure(client, {"inlayHints": {"values": False, "types": True, "promotions": True}})
        await until(hints_changed)
        await buffer.shows("type-mismatch")
        write(client, settings, '[severity]\ntype-mismatch = "off"\n')
        await buffer.shows()
        write(client, settings, "colour = 1\n")
        await buffer.shows("type-mismatch")
        await until(lambda: pushed(client, settings) == ["invalid-setting"])
        write(client, settings, 'exclude = ["broken.arl"]\n')
        await buffer.shows()
        await until(lambda: not pushed(client, settings))


async def test_the_server_reports_what_check_does(tmp_path):
    files = {
        "abacist.toml": 'exclude = ["vendor"]\n[severity]\nunknown-name = "warning"\n',
        "long.arl": BROKEN + "".join(f"constant n{number} : nat =\n  {number}\n" for number in range(900)) + "entry (",
        "empty.arl": "",
        "marked.arl": "\ufeff" + RATES,
        "hidden.arl": BROKEN.replace("1tz", "1tz // abacist: ignore[type-mismatch]"),
        "user.arl": USER.replace("rates.arl", "vendor/rates.arl") + "constant other : nat = nobody\n",
        "vendor/rates.arl": RATES + "constant bad : nat = 1tz\n",
    }
    (tmp_path / "vendor").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text, "utf-8")
    report = json.loads(abacist("check", "--format", "json", str(tmp_path)).stdout)["diagnostics"]
    wanted = {(item["file"].rpartition("/")[2], item["line"], item["code"], item["severity"]) for item in report}
    assert len(wanted) == 6
    async with editing("neovim", [tmp_path]) as client:

        def shown():
            return {
                (uri.rpartition("/")[2], item.range.start.line + 1, item.code, item.severity.name.lower())
                for uri, items in client.diagnostics.items()
                for item in items
            }

        await until(lambda: shown() == wanted)


COIN = "(module coin G\n  (defcap G () (enforce-keyset 'k))\n  (defun mint:bool (amount:decimal) true))\n"
SHOP = "(module shop G\n  (defcap G () (enforce-keyset 'k))\n  (defun buy:bool () (coin.mint 1.0)))\n"


@both_editors
async def test_a_module_that_is_found_by_its_name_is_followed_too(editor, tmp_path):
    (tmp_path / ".git").mkdir()
    (tmp_path / "lib").mkdir()
    (shop := tmp_path / "shop.pact").write_text(SHOP)
    async with editing(editor, [tmp_path]) as client:
        await client.workspace_symbol_async(types.WorkspaceSymbolParams("buy"))
        write(client, coin := tmp_path / "lib" / "coin.pact", COIN.replace("decimal", "string"))
        await until(lambda: pushed(client, shop) == ["argument-type"])
        buffer = Buffer(client, coin.read_text(), coin.as_uri(), "pact")
        buffer.replace("string", "decimal")
        await until(lambda: not pushed(client, shop))
        edits = edits_by_uri(await buffer.ask(types.TEXT_DOCUMENT_RENAME, "$0mint", new_name="create"))
        assert Text(client, SHOP).edited(edits[shop.as_uri()]) == SHOP.replace("mint", "create")
        edits = edits_by_uri(await buffer.ask(types.TEXT_DOCUMENT_RENAME, "$0coin", new_name="token"))
        assert Text(client, SHOP).edited(edits[shop.as_uri()]) == SHOP.replace("coin", "token")
