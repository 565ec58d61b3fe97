"""A stand-in, on loopback, for the host of the Copernicus tiles."""

import re
import threading
from collections import deque
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import rasterio


def tile_stem(latitude, longitude, resolution_m=30):
    place = f"{'S' if latitude < 0 else 'N'}{abs(latitude):02}_00_{'W' if longitude < 0 else 'E'}{abs(longitude):03}_00"
    return f"Copernicus_DSM_COG_{ {30: 10, 90: 30}[resolution_m] }_{place}_DEM"


def tile_bytes(latitude, longitude, heights, nodes):
    """A tile as the host lays it out: nodes on its north and west edges, and none on the others."""
    step = 1 / nodes
    lon, lat = np.meshgrid(longitude + step * np.arange(nodes), latitude + 1 - step * np.arange(nodes))
    transform = rasterio.Affine(step, 0, longitude - step / 2, 0, -step, latitude + 1 + step / 2)
    layout = {"width": nodes, "height": nodes, "count": 1, "dtype": "float32", "tiled": True, "compress": "deflate"}
    with rasterio.MemoryFile() as file:
        with file.open(driver="GTiff", crs="EPSG:4326", transform=transform, **layout) as raster:
            raster.write(np.broadcast_to(heights(lon, lat), lon.shape).astype("float32"), 1)
        return file.read()


class TileHost(ThreadingHTTPServer):
    """Serves the tiles that were added, and lists them.

    Attributes:
        environment: What points the product at it.
        requests: The method and path of each request so far.
        starts: The byte from which each tile was sent.
        resumes: Whether it heeds a request for the rest of a file.
        faults: How the next requests for a tile's content go wrong, one each: an HTTP status, "cut" (half the bytes),
            "cut unannounced" (likewise, with no length to tell by) or "sign-in" (a web page).
        flowing: Clear this, and a tile's content stops half way until it is set again.
    """

    daemon_threads = True

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.environment = {"TRAILER_PLAN_DEM_URL": f"http://127.0.0.1:{self.server_port}/{{resolution}}"}
        self.files = {}
        self.requests = []
        self.starts = []
        self.resumes = True
        self.faults = deque()
        self.flowing = threading.Event()
        self.flowing.set()
        # A list is never empty, so each names a tile that no test asks for.
        for resolution_m in 30, 90:
            self.files[f"/{resolution_m}/tileList.txt"] = f"{tile_stem(-90, 0, resolution_m)}\r\n".encode()

    def add(self, latitude, longitude, heights=lambda lon, lat: 100, resolutions_m=(30, 90), nodes=600):
        """Publish the tile with this south-west corner. `heights` takes arrays of longitude and latitude."""
        content = tile_bytes(latitude, longitude, heights, nodes)
        for resolution_m in resolutions_m:
            stem = tile_stem(latitude, longitude, resolution_m)
            self.files[f"/{resolution_m}/{stem}/{stem}.tif"] = content
            self.files[f"/{resolution_m}/tileList.txt"] += f"{stem}\r\n".encode()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        host = self.server
        host.requests.append((self.command, self.path))
        content = host.files.get(self.path)
        is_tile = self.command == "GET" and self.path.endswith(".tif")
        fault = host.faults.popleft() if is_tile and host.faults else None
        if content is None or isinstance(fault, int):
            self.send_error(fault or 404)
            return
        if fault == "sign-in":
            content = b"<html>Sign in to use this network</html>"
        asked = re.fullmatch(r"bytes=(\d+)-", self.headers.get("Range", ""))
        start = int(asked[1]) if asked and host.resumes and fault != "sign-in" else 0
        if start >= len(content):
            self.send_error(416)
            return
        self.send_response(206 if start else 200)
        if start:
            self.send_header("Content-Range", f"bytes {start}-{len(content) - 1}/{len(content)}")
        content = content[start:]
        if is_tile:
            host.starts.append(start)
        if fault != "cut unannounced":
            self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        if self.command == "GET":
            with suppress(ConnectionError):
                self.wfile.write(content[: len(content) // 2])
                if is_tile:
                    host.flowing.wait(60)
                if fault not in ("cut", "cut unannounced"):
                    self.wfile.write(content[len(content) // 2 :])

    do_HEAD = do_GET  # noqa: N815

    def log_message(self, *_):
        pass


@contextmanager
def tile_host():
    """A running `TileHost`. Put its `environment` into that of the process that downloads."""
    with TileHost() as host:
        threading.Thread(target=host.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield host
        finally:
            host.flowing.set()
            host.shutdown()
