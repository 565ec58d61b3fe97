"""Requests to the host of the Copernicus DEM. No other module of the library uses a network."""

from __future__ import annotations

import os
import re
import ssl
import threading
import urllib.error
import urllib.request
from collections.abc import Callable
from http import HTTPStatus
from http.client import HTTPException, HTTPResponse, IncompleteRead
from typing import BinaryIO, TypeVar
from urllib.parse import urlsplit

import certifi

from recovery_core.errors import InputError

T = TypeVar("T")

URL_VARIABLE = "TRAILER_PLAN_DEM_URL"
DEFAULT_URL = "https://copernicus-dem-{resolution}m.s3.amazonaws.com"

_SILENCE_S = 20.0
# The waits before the second and third attempts.
_PAUSES_S = (0.5, 2.0)
_CHUNK_BYTES = 2**16
# Several times the largest tile, so that a faulty host cannot fill the disk.
_MOST_BYTES = 300_000_000
_PASSING_FAULTS = (408, 429, 500, 502, 503, 504)
_REMEDY = "Check the connection and try again, or give elevation files of your own. What has come so far is kept."
_CERTIFICATE_REMEDY = (
    "Check this computer's date. If the network asks you to sign in, do that in a browser. If it inspects traffic, "
    "set SSL_CERT_FILE to the file of its certificate."
)
_HEADERS = {"User-Agent": "trailer-plan"}


class DownloadError(InputError):
    """A download that failed. Trying again goes on from where it stopped."""


class _SurplusError(Exception):
    """More of a file is here than the host has, so it is of another file."""


class CancelledError(Exception):
    """A download that the planner stopped."""


class Host:
    """The host of one resolution's tiles. Each request is tried three times, unless `stop` is set first.

    Raises:
        DownloadError: `TRAILER_PLAN_DEM_URL` is no web address, as when it is "off".
    """

    def __init__(self, resolution_m: int, stop: threading.Event) -> None:
        template = os.environ.get(URL_VARIABLE) or DEFAULT_URL
        if not template.startswith(("http://", "https://")):
            raise DownloadError(
                f"Downloads are off, as {URL_VARIABLE} is {template!r} and not a web address. Unset it, or give "
                "elevation files of your own."
            )
        self._url = template.replace("{resolution}", str(resolution_m)).rstrip("/")
        self._name = urlsplit(self._url).hostname
        self._stop = stop
        # A proxy cannot reach a mirror on this computer.
        proxies: dict[str, str] | None = {} if self._name in ("localhost", "127.0.0.1", "::1") else None
        secure = [urllib.request.HTTPSHandler(context=_trusted())] if template.startswith("https") else []
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler(proxies), *secure)

    def size(self, path: str) -> int:
        """The bytes of a file, without fetching it; 0 if the host does not say."""
        return self._request(path, "HEAD", _length)

    def fetch(self, path: str, file: BinaryIO, progress: Callable[[int], None] | None = None) -> None:
        """Add to `file` whatever it lacks of a file. `progress` is given the bytes that it holds."""

        def rest() -> dict[str, str]:
            held = file.seek(0, os.SEEK_END)
            # From its last byte, so that there is something to send even if it is whole.
            return {"Range": f"bytes={held - 1}-"} if held else {}

        def copy(reply: HTTPResponse) -> None:
            # A host that cannot resume sends it all.
            resumed = re.match(r"bytes (\d+)-", reply.headers.get("Content-Range", ""))
            start = min(int(resumed[1]), file.tell()) if resumed else 0
            file.seek(start)
            file.truncate()
            while chunk := reply.read1(_CHUNK_BYTES):
                _write(file, chunk)
                if file.tell() > _MOST_BYTES:
                    raise DownloadError(f"{self._name} sent far more than {path} can hold. {_REMEDY}")
                if progress:
                    progress(file.tell())
                if self._stop.is_set():
                    raise CancelledError
            if file.tell() < start + _length(reply):
                raise IncompleteRead(b"")

        try:
            self._request(path, "GET", copy, rest)
        except _SurplusError:
            file.truncate(0)
            self._request(path, "GET", copy, rest)

    def _request(
        self, path: str, method: str, read: Callable[[HTTPResponse], T], headers: Callable[[], dict[str, str]] = dict
    ) -> T:
        remedy = _REMEDY
        for pause_s in (0, *_PAUSES_S):
            if self._stop.wait(pause_s):
                raise CancelledError
            request = urllib.request.Request(f"{self._url}/{path}", None, _HEADERS | headers(), method=method)
            try:
                with self._opener.open(request, timeout=_SILENCE_S) as reply:
                    return read(reply)
            except urllib.error.HTTPError as error:
                error.close()
                fault = f"it answered {error.code}, {error.reason}"
                if error.code == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE and request.has_header("Range"):
                    raise _SurplusError from error
                if error.code not in _PASSING_FAULTS:
                    break
            except (HTTPException, ConnectionResetError):
                fault = "the connection broke off"
            except OSError as error:
                reason = getattr(error, "reason", error)
                fault = f"it cannot be reached ({reason})"
                if isinstance(reason, ssl.SSLCertVerificationError):
                    fault, remedy = f"its certificate is not trusted ({reason.verify_message})", _CERTIFICATE_REMEDY
                    break
        raise DownloadError(f"{path.rpartition('/')[2]} did not come from {self._name}: {fault}. {remedy}")


def _trusted() -> ssl.SSLContext:
    """The system's certificates, with any in SSL_CERT_FILE, and certifi's: python.org's macOS build finds none."""
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    return context


def _length(reply: HTTPResponse) -> int:
    text = reply.headers.get("Content-Length", "")
    return int(text) if text.isdecimal() else 0


def _write(file: BinaryIO, chunk: bytes) -> None:
    """A full disk is no fault of the connection, and is not worth another attempt."""
    try:
        file.write(chunk)
    except OSError as error:
        raise DownloadError(f"A tile cannot be saved: {error.strerror}. Free some space, and try again.") from error
