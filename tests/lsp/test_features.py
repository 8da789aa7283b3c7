"""Each feature through the real server. The cases of each are in tests/ide/."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.support.editor import Buffer, Text, edits_by_uri

SHOP = """archetype shop
// A form feed \f and a line separator \u2028 do not end a line.
record order { price : tez; amount : nat }
variable total : tez = 0tz
// What an order costs.
function cost(item : order, extra : tez) : tez {
  return (item.price * item.amount + extra)
}
entry pay(fee : tez, count : nat) {
  /* 😀é\u0301 */ const due = cost({ price = fee; amount = count }, 2 * 3tz);
  total := due + fee * count
}
"""
RATES = "archetype rates\r\nconstant base : nat = 4\r\nconstant twice : nat = base * 2\r\n"
USER = 'archetype user\nimport "rates.arl"\nconstant mine : nat = rates::base\n'


@pytest.fixture
async def shop(client):
    buffer = Buffer(client, SHOP)
    yield buffer
    buffer.close()


def text_of(documentation):
    return getattr(documentation, "value", documentation)


async def command(client, name, **arguments):
    params = types.ExecuteCommandParams(f"abacist.server.{name}", [arguments])
    return await client.workspace_execute_command_async(params)


async def test_an_error_appears_and_goes_when_it_is_fixed(shop):
    await shop.shows()
    shop.replace("* count", "* count * coutn")
    (error,) = await shop.shows("unknown-name")
    assert error.range == shop.range("coutn")
    assert "`count`" in error.message
    shop.replace("coutn", "count")
    await shop.shows()


async def test_diagnostics_are_never_both_pulled_and_pushed_and_go_on_closing(client):
    buffer = Buffer(client, SHOP + "constant bad : nat = 1tz")
    await buffer.shows("type-mismatch")
    assert (buffer.uri in client.diagnostics) != client.pulls
    buffer.close()
    await buffer.shows()


async def test_hover_gives_the_row_the_table_and_comments(shop):
    found = await shop.ask(types.TEXT_DOCUMENT_HOVER, "fee $0* count")
    assert "tez * nat → tez" in found.contents.value
    assert "| left" in found.contents.value
    assert shop.words(found.range) == "*"
    assert "What an order costs." in (await shop.ask(types.TEXT_DOCUMENT_HOVER, "= $0cost")).contents.value


async def test_completion_documents_operators_late_if_the_editor_can_wait(client, shop):
    found = await shop.ask(types.TEXT_DOCUMENT_COMPLETION, "+ fee $0")
    (item,) = [item for item in found.items if item.label == "div"]
    if client.editor == "visual-studio-code":
        assert item.documentation is None
    assert "DIV_BY_ZERO" in text_of((await client.completion_item_resolve_async(item)).documentation)


async def test_completion_has_snippets_for_declarations(shop):
    shop.rewrite(SHOP + "func")
    found = await shop.ask(types.TEXT_DOCUMENT_COMPLETION, "count\n}\nfunc$0")
    (item,) = [item for item in found.items if item.label == "function"]
    assert shop.words(item.text_edit.range) == "func"
    assert ("${1" in item.text_edit.new_text) == (item.insert_text_format == types.InsertTextFormat.Snippet)
    assert item.insert_text_format or shop.client.editor == "emacs"


async def test_inlay_hints_give_values_and_types(shop):
    kind, value = await shop.ask(types.TEXT_DOCUMENT_INLAY_HINT, range=shop.range(SHOP))
    assert (value.label, value.position) == ("= 6tz", shop.at("2 * 3tz$0"))
    assert (kind.label, kind.position) == (": tez", shop.at("const due$0"))
    assert "const due : tez =" in shop.edited(kind.text_edits)


async def test_definition_and_type_definition(shop):
    (definition,) = await shop.ask(types.TEXT_DOCUMENT_DEFINITION, ":= $0due")
    assert (definition.uri, definition.range.start) == (shop.uri, shop.at("const $0due"))
    (declared,) = await shop.ask(types.TEXT_DOCUMENT_TYPE_DEFINITION, "($0item.price")
    assert declared.range.start == shop.at("record $0order")


async def test_references_and_highlights(shop):
    found = await shop.ask(types.TEXT_DOCUMENT_REFERENCES, "{ $0price :", context=types.ReferenceContext(False))
    assert [place.range.start for place in found] == [shop.at("item.$0price"), shop.at("$0price = fee")]
    marked = await shop.ask(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, "pay($0fee")
    assert [(shop.words(item.range), item.kind.name) for item in marked] == [("fee", "Write"), *[("fee", "Read")] * 2]


async def test_rename_reaches_unopened_files_and_keeps_their_line_ends(client, tmp_path):
    (library := tmp_path / "rates.arl").write_bytes(RATES.encode())
    (other := tmp_path / "other.arl").write_text(USER.replace("user", "other"))
    user = Buffer(client, USER, (tmp_path / "user.arl").as_uri())
    prepared = await user.ask(types.TEXT_DOCUMENT_PREPARE_RENAME, "::ba$0se")
    assert (user.words(prepared.range), prepared.placeholder) == ("base", "base")
    edits = edits_by_uri(await user.ask(types.TEXT_DOCUMENT_RENAME, "::$0base", new_name="floor_rate"))
    assert set(edits) == {user.uri, library.as_uri(), other.as_uri()}
    assert Text(client, RATES).edited(edits[library.as_uri()]) == RATES.replace("base", "floor_rate")
    assert user.edited(edits[user.uri]) == USER.replace("base", "floor_rate")
    with pytest.raises(JsonRpcException, match="already taken"):
        await user.ask(types.TEXT_DOCUMENT_RENAME, "::$0base", new_name="twice")
    user.close()


async def test_renaming_a_contract_changes_the_qualifiers_of_its_importers(client, tmp_path):
    (library := tmp_path / "rates.arl").write_bytes(RATES.encode())
    user = Buffer(client, USER, (tmp_path / "user.arl").as_uri())
    edits = edits_by_uri(await user.ask(types.TEXT_DOCUMENT_RENAME, "ra$0tes::base", new_name="fees"))
    assert Text(client, RATES).edited(edits[library.as_uri()]) == RATES.replace("archetype rates", "archetype fees")
    assert user.edited(edits[user.uri]) == USER.replace("rates::", "fees::")
    user.close()


async def test_links_lead_to_imports(client, tmp_path):
    (tmp_path / "rates.arl").write_text(RATES)
    user = Buffer(client, USER, (tmp_path / "user.arl").as_uri())
    (link,) = await user.ask(types.TEXT_DOCUMENT_DOCUMENT_LINK)
    assert (user.words(link.range), link.target) == ("rates.arl", (tmp_path / "rates.arl").as_uri())
    user.close()


async def test_document_and_workspace_symbols(client, shop):
    found = await shop.ask(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    assert [item.name for item in found] == ["shop", "order", "total", "cost", "pay"]
    assert [shop.words(item.range) for item in found[1].children] == ["price : tez", "amount : nat"]
    (amount,) = await client.workspace_symbol_async(types.WorkspaceSymbolParams("amnt"))
    assert (amount.container_name, amount.location.range.start) == ("order", shop.at("; $0amount :"))


async def test_the_outline_folds_and_colours_after_edits_are_those_of_a_fresh_file(client, shop):
    async def answers(buffer):
        symbols = await buffer.ask(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
        colours = await buffer.ask(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL)
        folds = await buffer.ask(types.TEXT_DOCUMENT_FOLDING_RANGE)
        return repr(symbols).replace(buffer.uri, ""), colours.data, folds

    await answers(shop)
    for old, new in [("variable", "\n/* 😀 */ variable"), ("😀", "x"), ("nat }\n\n", "int } "), ("order {", "item {")]:
        shop.replace(old, new)
        found, fresh = await answers(shop), Buffer(client, shop.text)
        assert found == await answers(fresh)
        fresh.close()


async def test_open_settings_are_checked_and_completed_unsaved(client, tmp_path):
    (path := tmp_path / "abacist.toml").write_text("exclude = []\n")
    settings = Buffer(client, "exclude = []\n", path.as_uri(), "toml")
    settings.replace("exclude", "exclud")
    (choice,) = [
        item for item in (await settings.ask(types.TEXT_DOCUMENT_COMPLETION, "exc$0")).items if item.label == "exclude"
    ]
    assert settings.edited([choice.text_edit]) == "exclude = []\n"
    assert [item.code for item in client.diagnostics[settings.uri]] == ["invalid-setting"]
    settings.close()
    assert await settings.ask(types.TEXT_DOCUMENT_COMPLETION, "exc$0") is None
    assert not client.diagnostics[settings.uri]


async def test_folding_and_selection_ranges(shop):
    folds = await shop.ask(types.TEXT_DOCUMENT_FOLDING_RANGE)
    assert [(fold.start_line, fold.end_line) for fold in folds] == [(5, 6), (8, 10)]
    (found,) = await shop.ask(types.TEXT_DOCUMENT_SELECTION_RANGE, positions=[shop.at("* co$0unt\n")])
    growing = [shop.words(item.range) for item in (found, found.parent, found.parent.parent)]
    assert growing == ["count", "fee * count", "due + fee * count"]


async def test_call_hierarchy(client, shop):
    (cost,) = await shop.ask(types.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY, "= $0cost")
    (call,) = await client.call_hierarchy_incoming_calls_async(types.CallHierarchyIncomingCallsParams(cost))
    assert (call.from_.name, [place.start for place in call.from_ranges]) == ("pay", [shop.at("= $0cost")])
    (back,) = await client.call_hierarchy_outgoing_calls_async(types.CallHierarchyOutgoingCallsParams(call.from_))
    assert back.to == cost


def decoded(buffer, numbers):
    legend = buffer.client.result.capabilities.semantic_tokens_provider.legend
    line = column = 0
    for down, across, length, kind, _ in zip(*[iter(numbers)] * 5, strict=True):
        line, column = line + down, across + (0 if down else column)
        place = types.Range(types.Position(line, column), types.Position(line, column + length))
        yield buffer.words(place), legend.token_types[kind]


async def test_semantic_tokens_in_full_in_a_range_and_as_a_delta(shop):
    before = await shop.ask(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL)
    tokens = set(decoded(shop, before.data))
    assert {("due", "variable"), ("cost", "function"), ("fee", "parameter"), ("price", "property")} <= tokens
    assert {("/* 😀é\u0301 */", "comment"), ("entry", "keyword"), ("3tz", "number"), ("*", "operator")} <= tokens
    part = await shop.ask(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, range=shop.range("total : tez"))
    assert [words for words, _ in decoded(shop, part.data)] == ["variable", "total", "tez", "0tz"]
    shop.replace("0tz\n", "0tz constant more : nat = /* a\nb */ 1 ")
    delta = await shop.ask(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL_DELTA, previous_result_id=before.result_id)
    numbers, (edit,) = list(before.data), delta.edits
    numbers[edit.start : edit.start + edit.delete_count] = edit.data
    assert numbers == list((await shop.ask(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL)).data)
    assert {("more", "variable"), ("/* a", "comment"), ("b */", "comment")} <= set(decoded(shop, numbers))


async def test_signature_help(shop):
    found = await shop.ask(types.TEXT_DOCUMENT_SIGNATURE_HELP, "}, $02 * 3tz")
    signature = found.signatures[found.active_signature]
    start, end = signature.parameters[found.active_parameter].label
    assert signature.label[start:end] == "extra : tez"
    assert text_of(signature.documentation) == "What an order costs."


async def test_code_actions_fix_suppress_and_refactor(shop):
    async def results(words, only=None):
        context = types.CodeActionContext([], only)
        found = await shop.ask(types.TEXT_DOCUMENT_CODE_ACTION, range=shop.range(words), context=context)
        return [shop.edited(edits_by_uri(action.edit)[shop.uri]) for action in found]

    assert await results("2 * 3tz", ["refactor"]) == [SHOP.replace("2 * 3tz", "6tz")]
    shop.replace("+ fee * count", "+ fee * coutn")
    fixed, suppressed = await results("coutn", ["quickfix"])
    assert fixed == SHOP
    shop.rewrite(suppressed)
    await shop.shows()


async def test_the_commands(client, shop):
    document = {"uri": shop.uri}
    found = await command(client, "evaluate", textDocument=document, range=shop.range("2 * 3tz"))
    assert (found["text"], found["value"], found["type"]) == ("2 * 3tz = 6tz : tez", "6tz", "tez")
    found = await command(client, "evaluate", textDocument=document, range=shop.range("due +"), expression="fee * 2")
    assert (found["type"], "value" in found) == ("tez", False)
    found = await command(client, "explain", textDocument=document, position=shop.at("fee $0* count"))
    assert (found["topic"], "| left" in found["text"]) == ("*", True)
    assert "did you mean `operand-type`" in (await command(client, "explain", topic="operand-typ"))["error"]
    assert (await command(client, "describe", textDocument=document))["text"] == "Archetype"
    assert await command(client, "describe", textDocument={"uri": "untitled:never-opened"}) is None


@pytest.mark.parametrize(
    ("language", "text", "hint", "status"),
    [
        ("pact", "(* 2 21)", "= 42", "Pact (pact5)"),
        ("adama", "formula f = 2 * 21;", "= 42", "Adama (adama)"),
        ("jsonlogic", '{"*": [2, 21]}', "= 42", "JSON Logic"),
        ("json", '{"if": [{"var": "a"}, {"*": [2, 21]}, 0]}', "= 42", "JSON Logic"),
    ],
)
async def test_the_other_languages(client, language, text, hint, status):
    buffer = Buffer(client, text, language=language)
    found = await buffer.ask(types.TEXT_DOCUMENT_INLAY_HINT, range=buffer.range(text))
    assert [item.label for item in found if item.kind != types.InlayHintKind.Type] == [hint]
    assert "| " in (await buffer.ask(types.TEXT_DOCUMENT_HOVER, "$0*")).contents.value
    assert (await command(client, "describe", textDocument={"uri": buffer.uri}))["text"] == status
    buffer.close()


async def test_json_that_holds_no_rules_gets_nothing_until_it_does(client, tmp_path):
    buffer = Buffer(client, '{"name": "shop", "files": [1,]}', (tmp_path / "package.json").as_uri(), "json")
    for method in (types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL):
        assert await buffer.ask(method) is None
    assert await buffer.ask(types.TEXT_DOCUMENT_COMPLETION, '"$0name') is None
    assert await command(client, "describe", textDocument={"uri": buffer.uri}) is None
    assert (await buffer.diagnostics(), buffer.uri in client.diagnostics) == ([], False)
    buffer.rewrite('{"and": [{"==": [{"var": "a"}, 1]}, {"subtsr": ["a", 1]}]}')
    assert len(await buffer.diagnostics()) == 1
    tokens = await buffer.ask(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL)
    assert "string" not in dict(decoded(buffer, tokens.data)).values()
    buffer.close()


async def test_a_table_is_markdown_only_where_it_is_drawn(client):
    buffer = Buffer(client, "(* 2 21)", language="pact")
    general = client.capabilities.general
    draws_tables = bool(general and general.markdown)
    hovered = (await buffer.ask(types.TEXT_DOCUMENT_HOVER, "$0*")).contents.value
    explained = (await command(client, "explain", topic="*", language="pact"))["markdown"]
    assert ["| `integer` | `decimal` |" in text for text in (hovered, explained)] == [draws_tables, draws_tables]
    buffer.close()
