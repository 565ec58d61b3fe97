"""The `trailer-dashboard` command."""

from __future__ import annotations

import argparse
import gc
import io
import logging
import socket
import sys
import threading
import time
import webbrowser
from collections.abc import AsyncIterator, Sequence
from contextlib import ExitStack, asynccontextmanager, redirect_stdout, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from dashboard.server import guard, routes, settings, warming
from dashboard.server.tiles import TileFile
from dashboard.state import storage
from recovery_core.errors import InputError
from recovery_core.exports import style

DEFAULT_PORT = 8501
_PORTS_TO_TRY = 50

# Given in full, so that a Streamlit config file on the machine cannot turn on telemetry or move the routes.
# None is hidden or experimental, and the dashboard starts without any that a later Streamlit drops.
_STREAMLIT = {
    "browser.gatherUsageStats": False,
    # Without this, Streamlit's greeting asks an outside service for this machine's address.
    "browser.serverAddress": "localhost",
    "client.showErrorLinks": False,
    "client.toolbarMode": "minimal",
    "logger.level": "warning",
    # One run at a time in each tab, so that changes apply in the order they were made.
    "runner.fastReruns": False,
    "runner.magicEnabled": False,
    "server.baseUrlPath": "",
    "server.fileWatcherType": "none",
    "server.headless": True,
    "server.maxUploadSize": 2000,
    "theme.base": "light",
    "theme.baseFontSize": 15,
    "theme.primaryColor": style.STATION_UP,
    "theme.textColor": style.INK,
    # Streamlit's own yellow is hard to read in daylight.
    "theme.yellowTextColor": "#5E3B00",
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="trailer-dashboard", description="Open the Trailer Plan dashboard.")
    parser.add_argument("--port", type=int, metavar="N", help=f"default: the first free port from {DEFAULT_PORT}")
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        metavar="H",
        help="the address to listen on (default: this computer only); any other needs the secret in the printed link",
    )
    parser.add_argument("--tiles", type=Path, metavar="FILE.mbtiles", help="a raster base map for offline use")
    return parser


def _free_port(host: str, wanted: int | None) -> int:
    if wanted is not None and not 0 < wanted < 2**16:
        raise InputError(f"There is no port {wanted}. Give a number from 1 to 65535.")
    reason = ""
    for port in [wanted] if wanted else range(DEFAULT_PORT, DEFAULT_PORT + _PORTS_TO_TRY):
        try:
            socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
        except OSError as error:
            reason = error.strerror or str(error)
        else:
            return port
    raise InputError(f"Cannot listen on {host}: {reason}. Choose another --port, or check --host.")


def _links(host: str, port: int, secret: str | None) -> list[str]:
    names = [socket.gethostname(), "localhost"] if host in ("0.0.0.0", "::") else [host]
    query = f"?{guard.SECRET_PARAMETER}={secret}" if secret else ""
    return [f"http://{f'[{name}]' if ':' in name else name}:{port}/{query}" for name in names]


def _announce(links: list[str], host: str, port: int) -> None:
    """Once the server answers, print its link and open it."""
    address = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    while True:
        with suppress(OSError), socket.create_connection((address, port)):
            break
        time.sleep(0.05)
    print(f"Trailer Plan is running at {links[0]}", *(f"On this computer: {link}" for link in links[1:]), sep="\n")
    print(f"Incidents are saved in {storage.home()}. Press Ctrl+C to stop.", flush=True)
    if sys.stdout.isatty():
        threading.Thread(target=webbrowser.open, args=(links[-1],), daemon=True).start()


def _show_fault(error: Exception) -> bool:
    import streamlit as st

    logging.getLogger("dashboard").error("The page failed", exc_info=error)
    st.error("Something went wrong on this page. Your incident is saved: reload to go on. The terminal has details.")
    return True


def _run(app: Any, host: str, port: int) -> None:
    """Run Streamlit's server. It refuses an option that it does not know, by name, before it starts."""
    from streamlit.errors import StreamlitAPIException

    options = dict(_STREAMLIT)
    while True:
        try:
            return app.run(config=options | {"server.address": host, "server.port": port})
        except StreamlitAPIException as error:
            refused = [name for name in options if name in str(error)]
            if not refused:
                raise
            del options[refused[0]]
            print(f"trailer-dashboard: going on without Streamlit's option {refused[0]}.", file=sys.stderr)


def _serve(host: str, port: int, tiles: TileFile | None) -> None:
    compiler = warming.start_compiler()

    import streamlit as st
    from starlette.middleware import Middleware

    secret = None if guard.is_loopback(host) else storage.link_secret()
    settings.current = settings.Settings(shared=secret is not None, tiles=tiles)
    silence = ExitStack()

    @asynccontextmanager
    async def lifespan(_: Any) -> AsyncIterator[None]:
        silence.close()
        threading.Thread(target=_announce, args=(_links(host, port, secret), host, port), daemon=True).start()
        threading.Thread(target=warming.load_compiled, args=(compiler,), daemon=True).start()
        yield

    threading.Thread(target=routes.prepare_world, daemon=True).start()
    # Loaded now rather than on the first page view, and before any worker thread can import them at the same time.
    for module in ("folium", "pandas", "pyarrow", "recovery_core.solving", "dashboard.state.session"):
        import_module(module)
    # Streamlit collects garbage after every run of the page, and need not look through these modules each time.
    gc.freeze()
    app = st.App(
        Path(__file__).with_name("app.py"),
        lifespan=lifespan,
        routes=routes.ROUTES,
        middleware=[Middleware(guard.Guard, secret=secret)],
        on_script_error=_show_fault,
    )
    with silence:
        # Streamlit greets before the lifespan begins, with a link that lacks the secret.
        silence.enter_context(redirect_stdout(io.StringIO()))
        _run(app, host, port)


def main(argv: Sequence[str] | None = None) -> int:
    """Serve the dashboard until it is interrupted.

    Args:
        argv: The command's flags; None for those of this process.

    Returns:
        The exit status: 0, or 2 if a flag cannot be used.
    """
    flags = _parser().parse_args(argv)
    try:
        tiles = TileFile(flags.tiles) if flags.tiles else None
        storage.prepare()
        with suppress(KeyboardInterrupt):
            _serve(flags.host, _free_port(flags.host, flags.port), tiles)
    except InputError as error:
        print(f"trailer-dashboard: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
