import gzip
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from filelock import FileLock

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory, worker_id):
    """Built from the source archive, so that what that lacks is missed too. The run's workers share it."""
    own = tmp_path_factory.getbasetemp()
    folder = (own if worker_id == "master" else own.parent) / "dist"
    with FileLock(folder.with_suffix(".lock")):
        if not any(folder.glob("*.whl")):
            command = [sys.executable, "-m", "build", "--outdir", folder, ROOT]
            run = subprocess.run(command, capture_output=True, text=True)
            assert run.returncode == 0, run.stdout + run.stderr
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as archive:
        yield archive


def test_only_the_two_packages_are_installed(wheel):
    tops = {name.split("/")[0] for name in wheel.namelist()}
    assert {top for top in tops if not top.endswith(".dist-info")} == {"recovery_core", "dashboard"}


def test_the_demo_is_inside_a_package(wheel):
    demo = sorted((ROOT / "data/demo").iterdir())
    assert len(demo) == 8
    for path in demo:
        assert wheel.read(f"dashboard/demo/{path.name}") == path.read_bytes()


def test_every_script_and_page_of_ours_is_shipped(wheel):
    ours = {
        path.relative_to(ROOT).as_posix()
        for package in ("recovery_core", "dashboard")
        for path in (ROOT / package).rglob("*")
        if path.suffix in (".py", ".js", ".css", ".html", ".toml")
    }
    assert "recovery_core/exports/html/map.js" in ours
    assert ours <= set(wheel.namelist())


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("leaflet.js", "Leaflet 1.9"),
        ("draw/leaflet.draw.js", "Leaflet.draw 1.0"),
        ("LICENSE.leaflet", "Redistributions of source code must retain"),
        ("LICENSE.leaflet-draw", "Jacob Toye"),
        ("LICENSE.leaflet-draw", "Permission is hereby granted"),
    ],
)
def test_leaflet_comes_with_its_terms(wheel, name, words):
    assert words in wheel.read(f"recovery_core/exports/leaflet/{name}").decode()


def test_the_fonts_come_with_their_terms_and_no_code(wheel):
    files = {Path(name).name: name for name in wheel.namelist() if "pdf/noto/" in name}
    assert {"NotoSans.ttf", "NotoSansArabic.ttf", "NotoSansCJK-VF.otf.ttc"} <= set(files)
    licences = [wheel.read(path).decode() for name, path in files.items() if not name.endswith((".ttf", ".ttc"))]
    assert ["Open Font License" in terms for terms in licences] == [True, True]


def test_the_towns_are_packed_small_with_their_terms(wheel):
    towns = {Path(file.filename).name: file for file in wheel.infolist() if "geometry/towns/" in file.filename}
    assert "Creative Commons Attribution 4.0" in wheel.read(towns["LICENSE"]).decode()
    assert "Moruya" in gzip.decompress(wheel.read(towns["names.gz"])).decode().split("\n")
    assert sum(file.file_size for file in towns.values()) < 6_000_000
