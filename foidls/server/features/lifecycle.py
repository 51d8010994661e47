"""Starting up, and the editor's settings and folders."""

from __future__ import annotations

import asyncio
from contextlib import suppress

from lsprotocol import types as lsp

from foidls.host.projects import SETTINGS_FILES
from foidls.resolve.files import SUFFIXES
from foidls.server.features.commands import COMMANDS
from foidls.server.features.synchronisation import reason_about
from foidls.server.options import read_options
from foidls.server.state import Feature, Server
from foidls.server.uris import path_of

_PROTOCOL_VERSION = 1  # of what we add to LSP
_PATIENCE = 10  # seconds for the editor to tell its settings


def initialize(server: Server, params: lsp.InitializeParams, offered: lsp.ServerCapabilities) -> None:
    server.client.capabilities = params.capabilities
    server.documents.units = lsp.PositionEncodingKind(offered.position_encoding).value
    uris = [folder.uri for folder in params.workspace_folders or ()] or [params.root_uri or ""]
    server.analyses.folders = [path_of(uri) for uri in uris if uri]
    offered.execute_command_provider = lsp.ExecuteCommandOptions(commands=list(COMMANDS))
    offered.experimental = {"foidls": {"version": _PROTOCOL_VERSION}}
    if not server.client.pulls_diagnostics:  # it would show them twice
        offered.diagnostic_provider = None


def initialized(server: Server, _: lsp.InitializedParams) -> None:
    client = server.client
    client.spawn(server.reasoner.worker.warm_up())
    client.spawn(_configure(server, None))
    if client.can("workspace.did_change_watched_files.dynamic_registration"):
        patterns = (*(f"**/*{suffix}" for suffix in SUFFIXES), *(f"**/{name}" for name in SETTINGS_FILES))
        watchers = {"watchers": [{"globPattern": pattern} for pattern in patterns]}
        watching = lsp.Registration("files", lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, watchers)
        client.spawn(client.request(lsp.CLIENT_REGISTER_CAPABILITY, lsp.RegistrationParams([watching])))


def settings_changed(server: Server, params: lsp.DidChangeConfigurationParams) -> None:
    sent = params.settings.get("foidls") if isinstance(params.settings, dict) else None
    server.client.spawn(_configure(server, sent))


async def _configure(server: Server, section: object) -> None:
    client = server.client
    if client.can("workspace.configuration"):
        question = lsp.ConfigurationParams([lsp.ConfigurationItem(section="foidls")])
        with suppress(TimeoutError):
            answer = await asyncio.wait_for(client.request(lsp.WORKSPACE_CONFIGURATION, question), _PATIENCE)
            section = answer[0] if answer and answer[0] is not None else section
    options, complaints = read_options(section)
    for complaint in complaints:
        client.warn_once(complaint)
    if options != client.options or not server.configured:
        client.options, server.configured = options, True
        reason_about(server, list(server.documents.open))


def folders_changed(server: Server, params: lsp.DidChangeWorkspaceFoldersParams) -> None:
    removed = {path_of(folder.uri) for folder in params.event.removed}
    kept = [folder for folder in server.analyses.folders if folder not in removed]
    server.analyses.folders = kept + [path_of(folder.uri) for folder in params.event.added]


def progress_cancelled(server: Server, params: lsp.WorkDoneProgressCancelParams) -> None:
    server.client.cancel_progress(params.token)


FEATURES = (
    Feature(lsp.INITIALIZED, initialized),
    Feature(lsp.WORKSPACE_DID_CHANGE_CONFIGURATION, settings_changed),
    Feature(lsp.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS, folders_changed),
    Feature(lsp.WINDOW_WORK_DONE_PROGRESS_CANCEL, progress_cancelled),
)
