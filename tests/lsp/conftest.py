import pytest_lsp
from pytest_lsp import LanguageClient

from tests.support.editor import EDITORS, SERVER, start


@pytest_lsp.fixture(config=SERVER, scope="module", params=EDITORS)
async def client(request, lsp_client: LanguageClient):
    await start(lsp_client, request.param)
    yield
    await lsp_client.shutdown_session()
