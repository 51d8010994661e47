import sys

import pytest
import pytest_asyncio
import pytest_lsp

from tests.server.editor import Editor

SERVER = pytest_lsp.ClientServerConfig([sys.executable, "-m", "foidls", "serve"], client_factory=Editor)


def pytest_collection_modifyitems(items):
    """The tests share a server, and so its event loop."""
    for item in items:
        if pytest_asyncio.is_async_test(item) and item.path.parent.name == "server":
            item.add_marker(pytest.mark.asyncio(loop_scope="session"), append=False)


@pytest_asyncio.fixture(scope="session", loop_scope="session")
async def shared_editor():
    editor = await SERVER.start()
    yield await editor.greet()
    await editor.shutdown_session()
    await editor.stop()


@pytest_asyncio.fixture(loop_scope="session")
async def editor(shared_editor, tmp_path):
    folder = tmp_path / "my project"
    folder.mkdir()
    shared_editor.enter(folder)
    yield shared_editor
    for file in list(shared_editor.files.values()):
        file.close()
    shared_editor.enter(None)
    await shared_editor.configure()
    faults = [each.message for each in shared_editor.messages if "foidls failed" in each.message]
    for record in ("published", "statuses", "refreshed", "questions", "messages", "shown_documents"):
        getattr(shared_editor, record).clear()
    assert not faults


@pytest_asyncio.fixture(loop_scope="session")
async def launch(tmp_path):
    """Start a server of the test's own."""
    editors = []

    async def launched(*arguments, **settings):
        editors.append(Editor())
        await editors[-1].launch(*arguments, **settings)
        editors[-1].enter(tmp_path)
        return editors[-1]

    yield launched
    for each in editors:
        if each._server.returncode is None:
            await each.shutdown_session()
        await each.stop()
