import shlex

import pytest

from recovery_core.cli import main
from tests.recovery_core.cli.jobs import FIRE
from tests.recovery_core.readers.samples import SQUARE, feature, geojson, with_column, write


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command line beside a small job's files, and return its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    write(tmp_path, with_column("id,status", ["01,down", "02,up", "03,up", "04,down"]))
    write(tmp_path, geojson(feature(SQUARE)), "area.geojson")
    write(tmp_path, geojson(feature(FIRE)), "fire.geojson")

    def run(command):
        status = main(shlex.split(command))
        return status, *capsys.readouterr()

    return run
