"""An editor for the tests, on pytest-lsp's client. It waits for what the server says, never for time."""

import ast
import asyncio
import itertools
import re
import sys
from pathlib import Path

from lsprotocol import converters
from lsprotocol import types as lsp
from pygls.protocol import JsonRPCNotification, JsonRPCResponseMessage, default_converter
from pytest_lsp import LanguageClient, client_capabilities
from pytest_lsp.client import DEFAULT_CLIENT_FEATURES, register_lsp_features

SAMPLES = Path(__file__).parents[2] / "samples"
COURSES = (SAMPLES / "courses.idp").read_text(encoding="utf-8")
SUDOKU = (SAMPLES / "sudoku.idp").read_text(encoding="utf-8")
CONVERTER = converters.get_converter()
ENCODINGS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
PATIENCE = 45  # seconds after which a test has hung


def capabilities(encoding="utf-16", pull=False):
    found = client_capabilities("visual-studio-code")
    found.general.position_encodings = [encoding]
    found.experimental = {"foidls": {"version": 1, "ownGrammar": True}}
    found.workspace.inlay_hint = lsp.InlayHintWorkspaceClientCapabilities(refresh_support=True)
    if pull:
        found.text_document.diagnostic = lsp.DiagnosticClientCapabilities()
        found.workspace.diagnostics = lsp.DiagnosticWorkspaceClientCapabilities(refresh_support=True)
    return found


def converter():
    """pygls would turn the JSON of our own messages into named tuples."""
    found = default_converter()
    for kind in (JsonRPCNotification, JsonRPCResponseMessage):
        found.register_structure_hook(kind, lambda message, kind: kind(**message))
    return found


class Editor(LanguageClient):
    def __init__(self):
        super().__init__(converter_factory=converter)
        self.files = {}  # the open ones, by URI
        self.published = []
        self.statuses = []
        self.refreshed = []
        self.questions = []
        self.answer = None  # to the next question
        self.encoding = "utf-16"
        self.folder = None
        self._numbers = itertools.count()
        self._news = asyncio.Event()
        refreshes = (
            lsp.WORKSPACE_CODE_LENS_REFRESH,
            lsp.WORKSPACE_INLAY_HINT_REFRESH,
            lsp.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
        )
        own = {
            "foidls/status": lambda params: self.statuses.append(params),
            lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS: lambda params: self.published.append(params),
            lsp.WORKSPACE_APPLY_EDIT: lambda params: self._applied(params),
            lsp.WINDOW_SHOW_MESSAGE_REQUEST: lambda params: self._asked(params),
            lsp.CLIENT_REGISTER_CAPABILITY: lambda params: None,
            **{method: lambda params, method=method: self.refreshed.append(method) for method in refreshes},
        }
        register_lsp_features(self, DEFAULT_CLIENT_FEATURES | own)
        handle, send = self.protocol.handle_message, self.protocol.send_request_async
        self.protocol.send_request_async = lambda *request: asyncio.wait_for(send(*request), PATIENCE)
        self.protocol.handle_message = lambda message: (handle(message), self._news.set())

    async def launch(self, offered=None, command=None, **settings):
        await self.start_io(*(command or (sys.executable, "-m", "foidls", "serve")))
        return await self.greet(offered, **settings)

    async def greet(self, offered=None, **settings):
        self.set_configuration(settings, section="foidls")
        result = await self.initialize_session(lsp.InitializeParams(capabilities=offered or capabilities()))
        self.offers, self.encoding = (
            result.capabilities,
            str(
                getattr(result.capabilities.position_encoding, "value", result.capabilities.position_encoding)
            ),
        )
        return self

    def cancelled(self, method, params):
        """Send a request and its cancellation, and return the future of its answer."""
        number = next(self._numbers)
        answer = asyncio.wrap_future(self.protocol.send_request(method, params, msg_id=number))
        self.protocol.notify(lsp.CANCEL_REQUEST, lsp.CancelParams(number))
        return asyncio.wait_for(answer, PATIENCE)

    async def until(self, condition):
        async with asyncio.timeout(PATIENCE):
            while not (found := condition()):
                self._news.clear()
                await self._news.wait()
        return found

    async def configure(self, **settings):
        """The server has them when this returns: it reads the answer before the next request."""
        self.set_configuration(settings, section="foidls")
        self.workspace_did_change_configuration(lsp.DidChangeConfigurationParams(None))
        for _ in range(3):
            await self.workspace_symbol_async(lsp.WorkspaceSymbolParams("nothing is called so"))

    def enter(self, folder):
        added, removed = (
            [lsp.WorkspaceFolder(each.as_uri(), each.name)] if each else [] for each in (folder, self.folder)
        )
        change = lsp.WorkspaceFoldersChangeEvent(added, removed)
        self.workspace_did_change_workspace_folders(lsp.DidChangeWorkspaceFoldersParams(change))
        self.folder = folder

    def write(self, name, text):
        """Change a file behind the editor's back."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())
        event = lsp.FileEvent(path.as_uri(), lsp.FileChangeType.Changed)
        self.workspace_did_change_watched_files(lsp.DidChangeWatchedFilesParams([event]))
        return path

    def open(self, text, name="main.idp"):
        uri = name if ":" in name else self.write(name, text).as_uri()
        self.files[uri] = File(self, uri, text)
        self.text_document_did_open(lsp.DidOpenTextDocumentParams(lsp.TextDocumentItem(uri, "idp", 1, text)))
        return self.files[uri]

    async def reasoned(self, text, name="main.idp"):
        file = self.open(text, name)
        await file.status()
        return file

    def last_published(self, uri):
        return next((each for each in reversed(self.published) if each.uri == uri), None)

    def apply(self, edit):
        """Return the new text of each file by its name. Those that are open are changed."""
        changes = edit.changes or {each.text_document.uri: each.edits for each in edit.document_changes}
        texts = {}
        for uri, edits in changes.items():
            path = self.folder / uri.removeprefix(self.folder.as_uri() + "/").replace("%20", " ")
            file = self.files.get(uri) or File(None, uri, path.read_bytes().decode(), self.encoding)
            texts[path.name] = file.apply(edits)
        return texts

    def _applied(self, params):
        self.apply(params.edit)
        return lsp.ApplyWorkspaceEditResult(True)

    def _asked(self, params):
        self.questions.append([action.title for action in params.actions])
        return self.answer and lsp.MessageActionItem(self.answer)


class File:
    """A place in it is given by the text around it, with `‸` at the place: `Sel‸ected(m2)`."""

    def __init__(self, editor, uri, text, encoding=None):
        self.editor, self.uri, self.text, self.version = editor, uri, text, 1
        self.id = lsp.TextDocumentIdentifier(uri)
        self._codec, self._unit = ENCODINGS[encoding or editor.encoding]

    def _starts(self):
        return [0, *(found.end() for found in re.finditer(r"\r\n|\r|\n", self.text))]

    def position(self, offset):
        before = [start for start in self._starts() if start <= offset]
        return lsp.Position(
            len(before) - 1, len(self.text[before[-1] : offset].encode(self._codec)) // self._unit
        )

    def offset(self, position):
        starts = self._starts()
        line = self.text[starts[position.line] :].encode(self._codec)
        return starts[position.line] + len(line[: position.character * self._unit].decode(self._codec))

    def at(self, context):
        return self.position(self.text.index(context.replace("‸", "")) + max(0, context.find("‸")))

    def covered(self, where):
        if isinstance(where, dict):
            where = CONVERTER.structure(where, lsp.Range)
        return self.text[self.offset(where.start) : self.offset(where.end)]

    def line(self, position):
        return self.text[self._starts()[position.line] :].partition("\n")[0].strip()

    @property
    def whole(self):
        return lsp.Range(lsp.Position(0, 0), self.position(len(self.text)))

    def splice(self, *changes):
        """Send changes `(start, end, text)` as one version. Each counts in what the last one left."""
        events = []
        for start, end, text in changes:
            where = lsp.Range(self.position(start), self.position(end))
            events.append(lsp.TextDocumentContentChangePartial(where, text))
            self.text = self.text[:start] + text + self.text[end:]
        self.version += 1
        if self.editor:
            identifier = lsp.VersionedTextDocumentIdentifier(self.version, self.uri)
            self.editor.text_document_did_change(lsp.DidChangeTextDocumentParams(identifier, events))

    def replace(self, old, new):
        start = self.text.index(old)
        self.splice((start, start + len(old), new))

    def apply(self, edits):
        changes = [
            (self.offset(each.range.start), self.offset(each.range.end), each.new_text) for each in edits
        ]
        self.splice(*sorted(changes, key=lambda change: change[:2])[::-1])
        return self.text

    def save(self):
        self.editor.text_document_did_save(lsp.DidSaveTextDocumentParams(self.id))

    def close(self):
        del self.editor.files[self.uri]
        self.editor.text_document_did_close(lsp.DidCloseTextDocumentParams(self.id))

    async def status(self, state="current", such_that=lambda status: True):
        def latest():
            own = next((each for each in reversed(self.editor.statuses) if each["uri"] == self.uri), None)
            return own and (own["version"], own["state"]) == (self.version, state) and such_that(own) and own

        return await self.editor.until(latest)

    async def diagnostics(self, such_that=lambda found: True):
        """Return those published for this version, without the hints."""

        def latest():
            last = self.editor.last_published(self.uri)
            found = [each for each in last.diagnostics if each.code != "derived-facts"] if last else []
            return last and last.version == self.version and such_that(found) and [found]

        return (await self.editor.until(latest))[0]

    async def pulled(self):
        return list(
            (await self.editor.text_document_diagnostic_async(lsp.DocumentDiagnosticParams(self.id))).items
        )

    async def hover(self, context):
        found = await self.editor.text_document_hover_async(lsp.HoverParams(self.id, self.at(context)))
        return found and found.contents.value

    async def lenses(self):
        """Return the commands by the line that they stand above."""
        found = {}
        for lens in await self.editor.text_document_code_lens_async(lsp.CodeLensParams(self.id)):
            found.setdefault(self.line(lens.range.start), []).append(lens.command)
        return found

    async def titles(self):
        return {line: [each.title for each in commands] for line, commands in (await self.lenses()).items()}

    async def inlays(self):
        """Return the text with the hints in it, between « and »."""
        text = self.text
        for hint in reversed(
            await self.editor.text_document_inlay_hint_async(lsp.InlayHintParams(self.id, self.whole))
        ):
            offset = self.offset(hint.position)
            text = f"{text[:offset]}«{hint.label}»{text[offset:]}"
        return text

    async def actions(self, context, only=None):
        where = lsp.Range(self.at(context), self.at(context))
        params = lsp.CodeActionParams(self.id, where, lsp.CodeActionContext([], only))
        return {each.title: each for each in await self.editor.text_document_code_action_async(params)}

    async def act(self, context, title):
        action = (await self.actions(context))[title]
        if isinstance(action, lsp.Command):  # lsprotocol takes an action with a command for a command
            return await self.run(lsp.Command(**ast.literal_eval(action.command)))
        return self.editor.apply(action.edit)

    async def run(self, command, context=None):
        if isinstance(command, str):
            place = {"position": CONVERTER.unstructure(self.at(context))} if context else {}
            command = lsp.Command(
                title="", command=f"foidls.{command}", arguments=[{"uri": self.uri} | place]
            )
        await self.editor.workspace_execute_command_async(
            lsp.ExecuteCommandParams(command.command, command.arguments)
        )

    async def explore(self, method, *assumptions, **more):
        """An assumption is a symbol, its arguments and its value."""
        facts = [
            {"symbol": symbol, "arguments": rest[:-1], "value": rest[-1]} for symbol, *rest in assumptions
        ]
        params = {"textDocument": {"uri": self.uri, "version": self.version}, "assumptions": facts} | more
        return await self.editor.protocol.send_request_async(f"foidls/{method}", params)
