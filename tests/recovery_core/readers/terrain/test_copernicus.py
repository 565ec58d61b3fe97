import os
import shutil
import ssl
import subprocess
import threading
import time

import numpy as np
import pytest

from recovery_core.errors import InputError
from recovery_core.readers.terrain import CancelledError, DownloadError, TileLibrary, needed_bounds, read_terrain
from recovery_core.readers.terrain import host as host_module
from tests.recovery_core.readers.terrain.files import height_at, job, slope
from tests.tile_host import tile_host

ALPS = [(9.4, 46.9, 9.7, 47.2)]


@pytest.fixture
def host(monkeypatch):
    monkeypatch.setattr(host_module, "_PAUSES_S", (0, 0))
    with tile_host() as host:
        for name, value in host.environment.items():
            monkeypatch.setenv(name, value)
        for latitude in 46, 47:
            host.add(latitude, 9, slope, nodes=300)
        yield host


@pytest.fixture
def library(tmp_path):
    return TileLibrary(tmp_path / "tiles")


def fetched(host):
    return [path.split("/")[2][15:] for method, path in host.requests if method == "GET" and path.endswith(".tif")]


def tiles_in(library):
    return [path.name for path in sorted(library.folder.iterdir()) if path.suffix == ".tif"]


def test_no_test_can_reach_the_real_host(library):
    assert os.environ["TRAILER_PLAN_DEM_URL"] == "off"
    with pytest.raises(DownloadError, match="Downloads are off"):
        library.quote(ALPS)


def test_the_size_comes_first_and_the_tiles_then_work_offline(host, library, monkeypatch):
    scenario = job(9.5, 47.0)
    boxes = needed_bounds(scenario)
    assert (library.kept(boxes).lacking, host.requests) == (("N46E009", "N47E009"), [])
    quote = library.quote(boxes)
    assert ([tile.name for tile in quote.sizes], fetched(host)) == (["N46E009", "N47E009"], [])
    steps = []
    files = library.download(quote, steps.append)
    assert quote.size_bytes == sum(file.stat().st_size for file in files) == steps[-1]
    assert steps == sorted(steps)
    assert fetched(host) == ["COG_10_N46_00_E009_00_DEM", "COG_10_N47_00_E009_00_DEM"]

    monkeypatch.setenv("TRAILER_PLAN_DEM_URL", "off")
    assert (library.kept(boxes).files, library.kept(boxes).lacking) == (files, ())
    assert library.download(library.quote(boxes, 90)) == files
    terrain = read_terrain(library.folder, scenario).terrain
    assert height_at(terrain, 9.5, 47.001) == pytest.approx(slope(9.5, 47.001), abs=0.1)
    assert not np.isnan(terrain.grids[0].heights_m).any()
    assert "Airbus" in terrain.name


def test_the_sea_is_told_from_land_that_is_coarser_or_missing(host, library):
    host.add(43, 8, resolutions_m=[90], nodes=50)
    # The Ligurian coast, open sea to the south of it, and Corsica.
    quote = library.quote([(7.5, 42.5, 8.5, 43.5)])
    assert [(tile.name, tile.resolution_m) for tile in quote.sizes] == [("N43E008", 90)]
    assert "only at 90 m: N43E008." in quote.notices[0]
    assert "lacks them: N42E008, N43E007." in quote.notices[1]


def test_coarse_tiles_do_not_stand_in_for_fine_ones(host, library):
    library.download(library.quote(ALPS, 90))
    assert all("COG_30" in name for name in fetched(host))
    assert [tile.resolution_m for tile in library.quote(ALPS, 30).sizes] == [30, 30]


def test_tiles_across_the_180th_meridian(host, library):
    for longitude in 179, -180:
        host.add(-17, longitude, nodes=50)
    assert {tile.name for tile in library.quote([(179.8, -16.9, 180.2, -16.7)]).sizes} == {"S17E179", "S17W180"}


def test_a_passing_fault_is_tried_again(host, library):
    host.faults.extend([503, "cut"])
    assert len(library.download(library.quote(ALPS))) == 2
    assert len(fetched(host)) == 4


@pytest.mark.parametrize(
    ("faults", "message"),
    [
        (["cut"] * 3, "broke off"),
        (["cut unannounced"], "damaged"),
        (["sign-in"], "sign in"),
        ([404], "answered 404"),
        ([500] * 3, "answered 500"),
    ],
)
def test_a_failed_tile_is_not_kept_and_a_retry_fetches_only_it(host, library, faults, message):
    quote = library.quote(ALPS)
    host.faults.extend([None, *faults])
    with pytest.raises(DownloadError, match=message):
        library.download(quote)
    assert (len(tiles_in(library)), library.kept(ALPS).lacking) == (1, ("N47E009",))
    host.requests.clear()
    library.download(quote)
    assert fetched(host) == ["COG_10_N47_00_E009_00_DEM"]


def test_a_tile_of_other_ground_is_not_kept(host, library):
    first, *_, last = (path for path in host.files if path.endswith(".tif"))
    host.files[first] = host.files[last]
    with pytest.raises(DownloadError, match="N46E009 is damaged, or is something else"):
        library.download(library.quote(ALPS))


def test_a_sign_in_page_is_not_taken_for_a_world_of_sea(host, library):
    host.files["/30/tileList.txt"] = b"<html>Welcome</html>"
    with pytest.raises(DownloadError, match="list of tiles"):
        library.quote(ALPS)


def test_cancelling_leaves_no_tile_and_half_a_tile_is_never_read(host, library):
    quote = library.quote(ALPS)
    stop = threading.Event()
    host.flowing.clear()

    def half_way(_):
        with pytest.raises(InputError, match="holds no elevation file"):
            read_terrain(library.folder, job(9.5, 47.0))
        stop.set()

    with pytest.raises(CancelledError):
        library.download(quote, half_way, stop)
    assert tiles_in(library) == []


def test_a_silent_host_is_given_up_on(host, library, monkeypatch):
    quote = library.quote(ALPS)
    monkeypatch.setattr(host_module, "_SILENCE_S", 0.05)
    host.flowing.clear()
    with pytest.raises(DownloadError, match="timed out"):
        library.download(quote)


def test_only_an_abandoned_draft_is_cleared_away(host, library):
    quote = library.quote(ALPS)
    for name in ".old.part", ".growing.part":
        (library.folder / name).touch()
    os.utime(library.folder / ".old.part", (0, time.time() - 8 * 24 * 3600))
    library.download(quote)
    assert [path.name for path in library.folder.glob(".*.part")] == [".growing.part"]


def test_a_folder_that_cannot_be_written_and_too_much_ground(host, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(DownloadError, match="TRAILER_PLAN_HOME"):
        TileLibrary(tmp_path / "file" / "tiles").quote(ALPS)
    with pytest.raises(InputError, match="limit is 1,000"):
        TileLibrary(tmp_path).quote([(0, 0, 60, 60)])


@pytest.mark.parametrize("resumes", [True, False])
def test_an_interrupted_tile_goes_on_from_where_it_stopped(host, library, resumes):
    host.resumes = resumes
    quote = library.quote(ALPS)
    host.faults.extend(["cut", 404])
    with pytest.raises(DownloadError):
        library.download(quote)
    first, _ = TileLibrary(library.folder).download(quote)
    content = host.files[f"/30/{first.stem}/{first.name}"]
    assert host.starts == [0, (len(content) // 2 - 1) * resumes, 0]
    assert first.read_bytes() == content
    assert list(library.folder.glob(".*.part")) == []


def test_a_draft_of_some_other_file_does_not_block_its_tile(host, library):
    quote = library.quote(ALPS)
    (too_long, size), (wrong, _) = quote.sizes.items()
    (library.folder / f".{too_long.stem}.part").write_bytes(bytes(size + 10))
    (library.folder / f".{wrong.stem}.part").write_bytes(bytes(100))
    with pytest.raises(DownloadError, match="N47E009 is damaged"):
        library.download(quote)
    assert len(library.download(quote)) == len(tiles_in(library)) == 2


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl makes the certificate")
@pytest.mark.parametrize("trusted_by", ["SSL_CERT_FILE", "certifi"])
def test_a_certificate_is_named_as_the_cause_until_it_is_trusted(host, library, tmp_path, monkeypatch, trusted_by):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    make = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=mirror -addext"
    files = ["subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run([*make.split(), *files], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    accept = host.get_request
    host.get_request = lambda: (context.wrap_socket(accept()[0], server_side=True), ("127.0.0.1", 0))
    monkeypatch.setenv("TRAILER_PLAN_DEM_URL", os.environ["TRAILER_PLAN_DEM_URL"].replace("http:", "https:"))
    with pytest.raises(DownloadError, match=r"certificate is not trusted \(self.signed.*SSL_CERT_FILE"):
        library.quote(ALPS)
    if trusted_by == "certifi":
        monkeypatch.setattr(host_module.certifi, "where", lambda: str(certificate))
    else:
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    assert len(library.quote(ALPS).sizes) == 2
