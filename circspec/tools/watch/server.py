"""Serves the preview's page and its state, and nothing else."""

import json
import os
import threading
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, urlsplit

from circspec.backends.html import page

_LOOPBACK_NAMES = ("127.0.0.1", "localhost", "::1")
_LONGEST_WAIT = 25.0  # seconds


class PreviewServer(ThreadingHTTPServer):
    """Serves the latest figure. A request for the state waits until there is a newer one (long polling)."""

    daemon_threads = True

    def __init__(self, title: str, port: int) -> None:
        super().__init__(("127.0.0.1", port), _Handler)
        self.page = page(title, None, Path(__file__).with_name("follow.js").read_text(encoding="utf-8"))
        self._changed = threading.Condition()
        self._version, self._state = "", b'{"version": ""}'
        self._figure: dict[str, Any] | None = None

    @property
    def address(self) -> str:
        return f"http://127.0.0.1:{self.server_port}/"

    def publish(self, figure: dict[str, Any] | None, messages: str) -> None:
        """Sets the new state. With no figure, the messages are errors, shown over the last good figure."""
        self._figure, version = figure or self._figure, os.urandom(8).hex()
        state = json.dumps({"version": version, "figure": self._figure, "messages": messages, "failed": figure is None})
        with self._changed:
            self._version, self._state = version, state.encode()
            self._changed.notify_all()

    def state_after(self, version: str) -> bytes:
        with self._changed:
            self._changed.wait_for(lambda: self._version != version, _LONGEST_WAIT)
            return self._state

    def handle_error(self, request: Any, client_address: Any) -> None:
        """Ignores errors, which happen when a browser tab closes during a response."""


class _Handler(BaseHTTPRequestHandler):
    server: PreviewServer

    def do_GET(self) -> None:
        address, host = urlsplit(self.path), None
        with suppress(ValueError):
            host = urlsplit(f"//{self.headers.get('Host', '')}").hostname
        # Another site's page could reach us under a name of its own that it points at this machine.
        if host not in _LOOPBACK_NAMES:
            self.send_error(HTTPStatus.FORBIDDEN)
        elif address.path == "/":
            self._answer("text/html; charset=utf-8", self.server.page)
        elif address.path == "/state":
            self._answer("application/json", self.server.state_after(parse_qs(address.query).get("after", [""])[0]))
        else:
            self.send_error(HTTPStatus.NOT_FOUND)

    def _answer(self, kind: str, body: bytes) -> None:
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Cache-Control", "no-store")
        self.send_header("X-Content-Type-Options", "nosniff")
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: Any) -> None:
        """Logs nothing, so that the terminal shows only the spec's diagnostics."""
