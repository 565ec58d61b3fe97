"""Put the radii of a calibration into a job."""

from __future__ import annotations

from dataclasses import replace

from recovery_core.plan.calibration import Calibration, RadiusFit
from recovery_core.scenario import MeasuredRadius, Scenario


def with_fitted_radii(scenario: Scenario, calibration: Calibration) -> Scenario:
    """Take a calibration's radii, and over terrain its error in place of the assumed 6 dB.

    Args:
        scenario: The job that was calibrated.
        calibration: Its result.

    Returns:
        The job with those radii. Stations with radii of their own all change by the same factor.
    """
    measured = {record.trailer_type: record for record in scenario.measured_radii}
    for fit in calibration.fits:
        scenario = _with_radius(scenario, fit)
        measured[fit.trailer_type] = MeasuredRadius(
            trailer_type=fit.trailer_type,
            radius_m=fit.radius_m,
            places=fit.places,
            over_terrain=calibration.over_terrain,
        )
    error_db = round(calibration.error_db, 1) if calibration.over_terrain else None
    return replace(scenario, measured_radii=tuple(measured.values()), error_db=error_db)


def _with_radius(scenario: Scenario, fit: RadiusFit) -> Scenario:
    if fit.trailer_type is None:
        factor = fit.radius_m / fit.given_m
        stations = replace(scenario.stations, radius_m=(scenario.stations.radius_m * factor).round())
        usual_m = scenario.station_radius_m and float(round(scenario.station_radius_m * factor))
        return replace(scenario, stations=stations, station_radius_m=usual_m)
    if not scenario.fleet:
        return replace(scenario, trailer_radius_m=fit.radius_m)
    fleet = [replace(kind, radius_m=fit.radius_m) if kind.name == fit.trailer_type else kind for kind in scenario.fleet]
    return replace(scenario, fleet=tuple(fleet))
