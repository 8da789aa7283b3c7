from lsprotocol import types

from tests.support.editor import Buffer

SHOP = """archetype shop
// A form feed \f and a line separator \u2028 do not end a line.
variable total : tez = 0tz
entry pay(fee : tez, count : nat) { /* 😀é */ total := fee * count + 2 * 3tz }
"""


async def test_an_error_appears_and_goes_when_it_is_fixed(client):
    buffer = Buffer(client, SHOP)
    assert await buffer.diagnostics() == []
    buffer.replace("* count", "* count * coutn")
    (error,) = await buffer.diagnostics()
    assert (error.code, error.range) == ("unknown-name", buffer.range("coutn"))
    assert "`count`" in error.message
    buffer.replace("coutn", "count")
    assert await buffer.diagnostics() == []


async def test_diagnostics_are_never_both_pulled_and_pushed_and_go_on_closing(client):
    buffer = Buffer(client, SHOP + "constant bad : nat = 1tz")
    assert len(await buffer.diagnostics()) == 1
    assert buffer.uri not in client.diagnostics
    buffer.close()
    assert await buffer.diagnostics() == []
    assert not (client.pulls and client.diagnostics)


async def test_an_edit_reaches_the_files_that_import_it(client, tmp_path):
    library = Buffer(client, "archetype rates\nconstant base : nat = 4", (tmp_path / "rates.arl").as_uri())
    text = 'archetype user\nimport "rates.arl"\nconstant mine : nat = rates::base'
    user = Buffer(client, text, (tmp_path / "user.arl").as_uri())
    assert await user.diagnostics() == []
    library.replace("nat = 4", "tez = 4tz")
    assert [item.code for item in await user.diagnostics()] == ["type-mismatch"]


async def test_hover_gives_the_row_and_the_table(client):
    buffer = Buffer(client, SHOP)
    found = await client.text_document_hover_async(types.HoverParams(buffer.id, buffer.range("* count").start))
    assert "tez * nat → tez" in found.contents.value
    assert "| left" in found.contents.value
    assert found.range.start == buffer.range("* count").start


async def test_completion_documents_operators(client):
    buffer = Buffer(client, SHOP)
    found = await client.text_document_completion_async(types.CompletionParams(buffer.id, buffer.range("= fee ").end))
    (item,) = [item for item in found.items if item.label == "div"]
    assert "DIV_BY_ZERO" in getattr(item.documentation, "value", item.documentation)


async def test_constants_get_inline_values(client):
    buffer = Buffer(client, SHOP)
    (hint,) = await client.text_document_inlay_hint_async(types.InlayHintParams(buffer.id, buffer.range(SHOP)))
    assert (hint.label, hint.position) == ("= 6tz", buffer.range("2 * 3tz").end)
