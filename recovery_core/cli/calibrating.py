"""`calibrate`: fit the radii to the logs of a drive test."""

from __future__ import annotations

import argparse
import json
import sys
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from recovery_core import readers
from recovery_core.cli.console import DONE, printable, tell
from recovery_core.cli.files import read_file, read_plan
from recovery_core.cli.job import load_job
from recovery_core.cli.outputs import check_outputs, saves_incident
from recovery_core.cli.searching import explaining_compilation
from recovery_core.errors import InputError
from recovery_core.incident import SUFFIX, Incident, save_incident
from recovery_core.plan.calibration import USABLE_SIGNALS, Calibration

# Every job has a trailer radius. In a fit of stations alone, it only sets how wide a margin of terrain is kept.
_STAND_IN_RADIUS_M = 3000.0


def calibrate(flags: argparse.Namespace) -> int:
    """Fit, write the files that were asked for, and print the result."""
    from recovery_core.calibration import calibrating
    from recovery_core.exports.measurements import PLACE_FORMATS

    for path in flags.output:
        if path.suffix.lower() not in (*PLACE_FORMATS, SUFFIX):
            raise InputError(f"{path.name}: calibrate writes {', '.join(PLACE_FORMATS)} or {SUFFIX}. Choose one.")
    check_outputs(flags)
    logs = tuple(read_file(argument, readers.read_measurements).log for argument in flags.measurements)
    needs_trailers = flags.sites or saves_incident(flags)
    job = load_job(flags, stand_in_radius_m=None if needs_trailers else _STAND_IN_RADIUS_M)
    job = replace(job, logs=logs or job.logs, usable_dbm=flags.usable_signal or job.usable_dbm)
    if not job.logs:
        raise InputError("There is no log to fit. Give one, as in --measurements drive.csv.")
    if job.usable_dbm is None:
        raise InputError(
            "The usable signal is missing. Give the weakest that counts as service, as in --usable-signal=-105dBm, "
            f"or one of {', '.join(USABLE_SIGNALS)}."
        )
    sites = read_plan(flags.sites, job.scenario)[0].sites if flags.sites else job.sites
    with explaining_compilation():
        calibration = calibrating.calibrate(job.scenario, job.logs, job.usable_dbm, sites)
    tell(calibration.notices)
    for path in flags.output:
        _write(calibration, job, path)
    print(json.dumps(_as_object(calibration)) if flags.json else printable(_as_text(calibration, flags.miles)))
    return DONE


def _write(calibration: Calibration, job: Incident, path: Path) -> None:
    from recovery_core.calibration.taking import with_fitted_radii
    from recovery_core.exports.atomic import write_atomically
    from recovery_core.exports.measurements import PLACE_FORMATS

    if path.suffix.lower() == SUFFIX:
        scenario = with_fitted_radii(job.scenario, calibration)
        save_incident(replace(job, scenario=scenario, name=job.name or path.stem), path)
        print(f"Wrote {path}, with the measured radii", file=sys.stderr)
    else:
        write_atomically(path, PLACE_FORMATS[path.suffix.lower()](calibration))
        print(f"Wrote {path}", file=sys.stderr)


def _as_object(calibration: Calibration) -> dict[str, Any]:
    """The object that `--json` prints. Its keys are a promise: add to them, never rename."""
    names = ["station_radius_m", "trailer_radius_m", "error_db", "distance_error_db", "right_share"]
    names += ["usable_dbm", "over_terrain", "unheard", "notices"]
    found = {name: getattr(calibration, name) for name in names}
    return found | {"places": len(calibration.lonlat), "fits": [asdict(fit) for fit in calibration.fits]}


def _as_text(calibration: Calibration, miles: bool) -> str:
    from recovery_core.cli.summary import table_lines
    from recovery_core.wording.calibration import fits_grid, quality, usable_signal

    grid = table_lines(fits_grid(calibration, miles=miles))
    return "\n".join([*grid, "", usable_signal(calibration.usable_dbm), quality(calibration)])
