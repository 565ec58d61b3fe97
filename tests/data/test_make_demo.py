import csv
import subprocess
import sys
from pathlib import Path

DATA = Path(__file__).parents[2] / "data"


def test_the_script_makes_the_demo_that_is_committed(tmp_path):
    subprocess.run([sys.executable, DATA / "make_demo.py", tmp_path], check=True)
    made = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert made == {path.name: path.read_text() for path in (DATA / "demo").iterdir()}


def test_every_station_says_that_it_is_invented():
    rows = list(csv.DictReader((DATA / "demo/stations.csv").read_text().splitlines()))
    assert {row["status"] for row in rows} == {"up", "down"}
    assert all(row["name"].startswith("Invented") for row in rows)
