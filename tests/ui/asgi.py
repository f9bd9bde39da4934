"""Calls an ASGI application directly, with no server."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple


class Answer(NamedTuple):
    status: int
    headers: dict
    body: bytes


def call(app, kind, address, incoming, method="GET", visitor="first", **headers):
    """Returns the messages that the application sent."""
    waiting, sent = list(incoming), []

    async def receive():
        return waiting.pop(0) if waiting else await asyncio.Future()

    async def send(message):
        sent.append(message)

    path, _, query = address.partition("?")
    named = [(name.replace("_", "-").encode(), text.encode()) for name, text in headers.items()]
    scope = {"type": kind, "method": method, "path": path, "query_string": query.encode()}
    scope |= {"headers": [(b"host", b"planning-pc:8501"), *named], "client": (visitor, 1)}
    with ThreadPoolExecutor() as apart:  # Playwright may have a loop running in this thread
        apart.submit(asyncio.run, asyncio.wait_for(app(scope, receive, send), 30)).result()
    return sent


def request(app, address, body=b"", more_body=False, **options):
    incoming = [{"type": "http.request", "body": body, "more_body": more_body}]
    start, *parts = call(app, "http", address, incoming, **options)
    headers = {name.decode(): text.decode() for name, text in start["headers"]}
    return Answer(start["status"], headers, b"".join(part["body"] for part in parts))
