"""A plan as a file. Each format's module is imported only when it is asked for."""

from __future__ import annotations

import io
import zipfile
from importlib import import_module
from itertools import count
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from recovery_core.errors import InputError
from recovery_core.exports.atomic import write_atomically
from recovery_core.exports.scratch import is_full_disk
from recovery_core.exports.text import file_stem
from recovery_core.plan import Plan


class Format(NamedTuple):
    """How a download is offered."""

    label: str
    mime: str


FORMATS = {
    ".pdf": Format("PDF with crew sheets", "application/pdf"),
    ".csv": Format("CSV", "text/csv"),
    ".geojson": Format("GeoJSON", "application/geo+json"),
    ".kml": Format("KML (Google Earth, ATAK)", "application/vnd.google-earth.kml+xml"),
    ".gpx": Format("GPX (GPS receivers)", "application/gpx+xml"),
    ".gpkg": Format("GeoPackage", "application/geopackage+sqlite3"),
    ".zip": Format("Zipped shapefile", "application/zip"),
    ".html": Format("Offline HTML map", "text/html"),
}
_MODULES = {".gpkg": "geopackage", ".zip": "shapefile"}
_DEFAULT_TITLE = "Trailer deployment plan"


def check_format(suffix: str, *, name: str = "") -> str:
    """The key of `FORMATS` for a suffix in any case, with or without its dot. `name` is the file's, for the error."""
    key = f".{suffix.lower().removeprefix('.')}"
    if key not in FORMATS:
        raise InputError(
            f"Cannot tell a format from {name or suffix!r}. End the file's name with one of {', '.join(FORMATS)}."
        )
    return key


def export_plan(plan: Plan, suffix: str, *, title: str = "", miles: bool = False) -> bytes:
    """Make a download of a plan.

    Args:
        plan: From `solve` or `check`.
        suffix: The format, as a file's suffix: ".pdf", ".csv", ".geojson", ".kml", ".gpx", ".gpkg", ".zip" or ".html".
        title: Shown on the pages and in the metadata; by default "Trailer deployment plan".
        miles: Write text for people in miles and feet. Data columns are always metric.

    Returns:
        The file's content.

    Raises:
        InputError: The suffix names no format.
    """
    key = check_format(suffix)
    module = import_module(f"{__name__}.{_MODULES.get(key, key[1:])}")
    return module.export(plan, title.strip() or _DEFAULT_TITLE, miles)


def write_plan(plan: Plan, path: str | PathLike[str], *, title: str = "", miles: bool = False) -> None:
    """Write a plan to a file. An older file is replaced whole, or left as it was.

    Args:
        plan: From `solve` or `check`.
        path: Its suffix chooses the format, as for `export_plan`.
        title: As for `export_plan`.
        miles: Likewise.

    Raises:
        InputError: The suffix names no format, or the file cannot be written.
    """
    target = Path(path)
    content = export_plan(plan, check_format(target.suffix, name=target.name), title=title, miles=miles)
    save(target, content)


def export_brief(plan: Plan, *, title: str = "", miles: bool = False) -> bytes:
    """Make the commander's brief, a PDF of one page.

    Args:
        plan: From `solve` or `check`.
        title: As for `export_plan`.
        miles: Likewise.
    """
    from recovery_core.exports import pdf

    return pdf.brief(plan, title.strip() or _DEFAULT_TITLE, miles)


def export_packs(plan: Plan, *, title: str = "", miles: bool = False, crew: str = "") -> dict[str, bytes]:
    """Make each crew's pack, a PDF of at most two pages. A crew that the plan withdraws gets a page that says so.

    Args:
        plan: From `solve` or `check`.
        title: As for `export_plan`.
        miles: Likewise.
        crew: Make only this one's, such as "T7" or "Repair DEMO-03".

    Returns:
        The files' contents by their names, such as "T7.pdf", in order of deployment.

    Raises:
        InputError: The plan has no such crew.
    """
    from recovery_core.exports import pdf

    crews = crew_names(plan)
    if crew and crew not in crews:
        raise InputError(f"The plan has no crew {crew!r}. Choose one of {', '.join(crews) or 'another plan'}.")
    found: dict[str, bytes] = {}
    taken: set[str] = set()
    for name, content in pdf.packs(plan, title.strip() or _DEFAULT_TITLE, miles, {crew} if crew else set(crews)):
        stem = file_stem(name) or "crew"
        # Ids may differ only in what a file's name cannot hold, or in their case.
        stems = (f"{stem}-{number}" if number > 1 else stem for number in count(1))
        free = next(each for each in stems if each.casefold() not in taken)
        taken.add(free.casefold())
        found[f"{free}.pdf"] = content
    return found


def crew_names(plan: Plan) -> list[str]:
    """The crews that get a pack: those that the plan sends, in their order, and then those that it withdraws."""
    from recovery_core.wording import brief, sites

    return [*map(sites.short_label, plan.masts), *(crew for crew, _ in brief.withdrawn(plan))]


def zipped(files: dict[str, bytes]) -> bytes:
    """Some files as one zip."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def save(target: Path, content: bytes) -> None:
    """Replace a file whole, or raise an `InputError` with the remedy for what went wrong."""
    try:
        write_atomically(target, content)
    except OSError as error:
        remedy = (
            "Choose a folder that exists and that you may write to, and close the file if another program has it open."
        )
        if is_full_disk(error):
            remedy = "Free some space on that disk, or choose a folder on another."
        raise InputError(f"Cannot write {target}: {error.strerror}. {remedy}") from error
