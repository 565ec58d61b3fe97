"""Data flows one way, and so do imports."""

import ast
import inspect
import subprocess
import sys
from pathlib import Path

import pytest

import recovery_core

ROOT = Path(__file__).parent.parent
BASE = {"errors", "units", "notices", "once", "home", "formulas", "scenario", "plan"}
SHAPES = {"geometry.shoreline", "geometry.projection", "geometry.shapes", "geometry.zones", "geometry.places"}
VERBS = {"surveying", "checking", "solving"}
# What each part of the library may import from the rest, besides itself.
MAY_IMPORT = {
    "errors": set(),
    "once": set(),
    "home": set(),
    "formulas": set(),
    "compiled": {"once"},
    "units": {"errors"},
    "notices": {"units"},
    "scenario": {"errors", "units", "notices"},
    "plan": {"errors", "notices", "scenario"},
    "readers": BASE | {"geometry"},
    "geometry": BASE | {"roads"},
    "roads": BASE | SHAPES,
    "coverage": BASE | {"compiled", "geometry"},
    "planning": BASE | {"compiled", "geometry.shapes", "coverage.discs.homology"},
    "backhaul": BASE | {"compiled", "geometry", "coverage"},
    "calibration": BASE | {"geometry", "coverage"},
    "siting": BASE | {"backhaul", "compiled", "geometry", "coverage", "planning"},
    "assessment": BASE | {"backhaul", "geometry", "roads", "coverage", "planning.control", "siting"},
    "surveying": BASE | {"assessment"},
    "checking": BASE | {"coverage", "assessment", "surveying"},
    "solving": BASE | {"planning.control", "assessment", "surveying"},
    "warming": BASE | {"solving"},
    "wording": BASE | SHAPES,
    "exports": BASE | SHAPES | {"wording", "roads.status", "geometry.stations"},
    "incident": BASE
    | VERBS
    | {"exports.atomic", "assessment", "coverage.masts", "geometry.stations", "wording.figures"},
}


def imports(*paths):
    """Every dotted name that some files import."""
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{path} has a relative import"
                yield from (f"{node.module}.{alias.name}" for alias in node.names)


def files_of(part):
    home = ROOT / "recovery_core" / part
    return list(home.rglob("*.py")) or [home.with_suffix(".py")]


def within(name, packages):
    return any(f"{name}.".startswith(f"{package}.") for package in packages)


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_each_part_imports_only_from_those_before_it(part):
    allowed = [f"recovery_core.{name}" for name in MAY_IMPORT[part] | {part}]
    assert {
        name for name in imports(*files_of(part)) if within(name, ["recovery_core"]) and not within(name, allowed)
    } == set()


def test_every_part_has_a_rule():
    parts = {path.relative_to(ROOT / "recovery_core").parts[0].removesuffix(".py") for path in files_of("")}
    assert {part for part in parts - set(MAY_IMPORT) if not part.startswith(("cli", "__"))} == set()


def test_the_library_knows_no_dashboard():
    assert [
        name for name in imports(*files_of("")) if within(name, ["streamlit", "streamlit_folium", "dashboard"])
    ] == []


def test_importing_the_library_does_not_load_the_planner():
    code = "import sys, recovery_core; recovery_core.read_stations; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_every_public_name_exists_and_is_documented():
    assert [name for name in recovery_core.__all__ if not getattr(recovery_core, name).__doc__] == []


def test_the_public_functions_of_an_incident_take_nothing_that_is_only_for_the_dashboard():
    assert list(inspect.signature(recovery_core.check_incident).parameters) == ["incident"]
    solving = inspect.signature(recovery_core.solve_incident)
    assert list(solving.parameters) == ["incident", "afresh", "progress", "stop"]


def test_every_record_that_a_result_hands_back_is_public():
    trees = [ast.parse(path.read_text(encoding="utf-8")) for path in files_of("plan")]
    records = {node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef)}
    for_front_ends = {"DataColumn", "Traits", "UsableSignal"}
    assert records - set(recovery_core.__all__) == for_front_ends
