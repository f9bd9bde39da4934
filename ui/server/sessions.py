"""What a tab asks about its session over HTTP: whether its page is being drawn, and for its files."""

import asyncio
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import quote
from weakref import WeakValueDictionary

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from host.log import log_failure
from host.shortages import shortage
from ui.state.activity import BETWEEN_RUNS, Activity, activity, at_work


class File(NamedTuple):
    """A download."""

    name: str
    media_type: str
    content: bytes


class NoFile(Exception):
    """Says to the planner why there is nothing to download."""


@dataclass
class _Session:
    make_file: Callable[[str], File]
    activity: Activity


_sessions: WeakValueDictionary[str, _Session] = WeakValueDictionary()  # each lives in its session's state


@contextmanager
def script_run(token: str, make_file: Callable[[str], File]) -> Iterator[None]:
    """Around every run of the page. `make_file` is given the kind of file, in a thread with no session."""
    with at_work():
        _sessions[token] = st.session_state.setdefault("served_session", _Session(make_file, activity()))
        yield


async def _state(request: Request) -> Response:
    session = _sessions.get(request.path_params["token"])
    # A tab learns the token of a new session only late in its first run, so any run may be that one.
    candidates = [session] if session else [held() for held in _sessions.valuerefs()]
    running = any(each and each.activity.is_running for each in candidates)
    state = {"known": session is not None, "running": running}
    return JSONResponse(state, headers={"Cache-Control": "no-store"})


async def _file(request: Request) -> Response:
    token = request.path_params["token"]
    await asyncio.sleep(BETWEEN_RUNS)
    while (session := _sessions.get(token)) and session.activity.is_running:  # it may be saving a click
        await asyncio.sleep(BETWEEN_RUNS)
    if session is None:
        return PlainTextResponse("The connection to Duewise was interrupted. Try again.", 404)
    try:
        file = await run_in_threadpool(session.make_file, request.path_params["kind"])
    except NoFile as reason:
        return PlainTextResponse(str(reason), 409)
    except Exception as error:
        details = log_failure("A download failed.", error)
        own = f"Duewise ran into an error of its own. Your plan is safe. {details}"
        return PlainTextResponse(shortage(error) or own, 500)
    headers = {
        "Content-Disposition": f"attachment; filename*=UTF-8''{quote(file.name)}",
        "Content-Encoding": "identity",  # or it would be compressed on the event loop
        "Cache-Control": "no-store",
    }
    return Response(file.content, headers=headers, media_type=file.media_type)


ROUTES = [  # under any base path
    Route("/{base:path}sessions/{token}/state", _state),
    Route("/{base:path}sessions/{token}/files/{kind}", _file),
]
