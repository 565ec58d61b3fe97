import csv
import subprocess
import sys
from pathlib import Path

import rasterio

HILLS = "invented-hills.tif"
DRIVE = "invented-drive.csv"
DATA = Path(__file__).parents[2] / "data"


def test_the_script_makes_the_demo_that_is_committed(tmp_path):
    subprocess.run([sys.executable, DATA / "make_demo.py", tmp_path], check=True)
    made, committed = (
        {path.name: path.name in (HILLS, DRIVE) or path.read_text() for path in folder.iterdir()}
        for folder in (tmp_path, DATA / "demo")
    )
    assert made == committed
    with rasterio.open(tmp_path / HILLS) as new, rasterio.open(DATA / "demo" / HILLS) as old:
        assert (new.transform, new.tags()) == (old.transform, old.tags())
        # Another processor may round a height the other way.
        assert abs(new.read(1) - old.read(1)).max() <= 1
    new_rows, old_rows = ((folder / DRIVE).read_text().splitlines() for folder in (tmp_path, DATA / "demo"))
    assert sum(new != old for new, old in zip(new_rows, old_rows, strict=True)) <= len(old_rows) / 50


def test_every_station_says_that_it_is_invented():
    rows = list(csv.DictReader((DATA / "demo/stations.csv").read_text().splitlines()))
    assert {row["status"] for row in rows} == {"up", "down"}
    assert all(row["name"].startswith("Invented") for row in rows)
