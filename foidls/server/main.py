"""Putting the features together, and running until the editor is done."""

from __future__ import annotations

import asyncio
import logging
import os
import threading
from contextlib import suppress
from typing import BinaryIO

from pygls.io_ import StdinAsyncReader, StdoutWriter, run_async

from foidls.server.connection import Connection
from foidls.server.features import (
    actions,
    commands,
    completion,
    explorer,
    formatting,
    hover,
    inlay_hints,
    lenses,
    lifecycle,
    navigation,
    rename,
    semantic_tokens,
    symbols,
    synchronisation,
)
from foidls.server.streams import take_standard_streams

_MODULES = (
    *(lifecycle, synchronisation, navigation, rename, symbols, semantic_tokens, completion, formatting),
    *(hover, inlay_hints, lenses, actions, commands, explorer),
)


def serve() -> None:
    """Speak LSP on standard input and output. This ends the process: with 0 after `shutdown`, else with 1."""
    # pygls logs a traceback for each error that a request answers with, refusals too.
    logging.getLogger("pygls").setLevel(
        logging.WARNING if os.environ.get("FOIDLS_DEBUG") else logging.CRITICAL
    )
    features = [feature for module in _MODULES for feature in module.FEATURES]
    connection = Connection(features, lifecycle.initialize)
    source, output = take_standard_streams()
    connection.protocol.set_writer(StdoutWriter(output))
    status = 1
    with suppress(KeyboardInterrupt):
        status = asyncio.run(_run(connection, source))
    connection.state.answers.discard()
    os._exit(status)  # a thread may be waiting for input, and would hold up an ordinary exit


async def _run(connection: Connection, source: BinaryIO) -> int:
    reader = StdinAsyncReader(source, connection.thread_pool)
    try:
        await run_async(threading.Event(), reader, connection.protocol)
    except SystemExit as request:
        return int(bool(request.code))
    finally:
        await connection.state.reasoner.worker.stop()
    return 1
