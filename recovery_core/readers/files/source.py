"""Opens a file by its content, whatever its name, and picks the table to read.

Archives are read in memory and their members' names are only labels, so no path in one reaches the disk.
"""

from __future__ import annotations

import gc
import gzip
import io
import lzma
import re
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath

from recovery_core.errors import InputError
from recovery_core.notices import Notice, counted, listed
from recovery_core.readers.files import limits
from recovery_core.readers.files.formats import gdal
from recovery_core.readers.files.formats.dbase import read_dbase
from recovery_core.readers.files.formats.decoding import decode, marked_encoding
from recovery_core.readers.files.formats.delimited import read_delimited
from recovery_core.readers.files.formats.geojson import JSON_START, read_json
from recovery_core.readers.files.formats.markup import declared_encoding, read_markup
from recovery_core.readers.files.formats.paging import check_whole
from recovery_core.readers.files.formats.spreadsheet import read_workbook
from recovery_core.readers.files.table import FileTable, quoted
from recovery_core.readers.options import Answer, DoubtError, ReadOptions

Files = Mapping[str, Callable[[], bytes]]
_READABLE = re.compile(
    r"\.(csv|tsv|txt|dat|wkt|xls[xmb]?|ods|(geo|nd)?json[ls]?|gpkg|km[lz]|gpx|osm|xml|cap|shp|dbf|zip|gz)$",
    re.IGNORECASE,
)
_METADATA = re.compile(r"(\.\w{3,4}|metadata)\.xml$", re.IGNORECASE)
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_OLD_EXCEL_START = b"\xd0\xcf\x11\xe0"
_OTHER_FORMATS = {
    rb"%PDF": "a PDF. Use the table or map that it was made from",
    rb"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*": "a picture. Give a table or a map layer",
    rb"7z\xbc\xaf|Rar!\x1a|.{257}ustar": "an archive other than zip. Unpack it, or pack it as .zip",
    rb".{4,11}OSMHeader": ("an OpenStreetMap extract, which is read only as roads. Give it as the roads (--roads)"),
    rb"PAR1|fgb\x03|(?i:!table\s)": "in a format that cannot be read. Export it as GeoPackage or CSV",
}
_UNPACKING_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error, OSError, EOFError, RuntimeError)
_BLOCK_BYTES = 16 * limits.MEGABYTE


@dataclass(frozen=True, eq=False)
class Source:
    """A file that has been parsed once, so that it can be read again with other choices.

    Attributes:
        failures: For each member of an archive that could not be read, its name and why.
    """

    name: str
    tables: tuple[FileTable, ...]
    failures: tuple[tuple[str, str], ...] = ()

    def choose_all(self, options: ReadOptions, fits: Callable[[FileTable], int], wanted: str) -> list[FileTable]:
        """The tables that the planner named, or else the only one that `fits` best; 0 is no fit."""
        if options.layers:
            named = list(dict.fromkeys(self._named(layer, options) for layer in options.layers))
            check_whole(named)
            return named
        scores = [fits(table) for table in self.tables] if len(self.tables) > 1 or self.failures else [1]
        if self.failures and not any(scores):
            raise InputError(self.failures[0][1])
        best = [table for table, score in zip(self.tables, scores, strict=True) if score == max(scores)]
        others = [table for table, score in zip(self.tables, scores, strict=True) if 0 < score < max(scores) < SURE]
        # A list that runs on to another sheet often leaves its header behind.
        best += [table for table in others if not table.has_header and len(table.columns) == len(best[0].columns)]
        if len(best) > 1:
            found = f"several sheets or layers with {wanted}" if max(scores) else f"no {wanted} in any sheet or layer"
            problem = f"{self.name} has {found}: {listed((quoted(table.layer) for table in best), 20)}."
            raise _which_layer(problem, "Choose one, or several by repeating the flag, with", best, options)
        check_whole(best)
        notices = [Notice("member_skipped", "", f"{reason} It was left out.") for _, reason in self.failures]
        if others:
            text = (
                f"{self.name} has several sheets or layers. {quoted(best[0].layer)} fits best and was read, "
                f"and {listed(quoted(table.layer) for table in others)} was not."
            )
            notices.append(Notice("layer_chosen", "", text))
        return [replace(best[0], notices=(*notices, *best[0].notices))]

    def choose(self, options: ReadOptions, fits: Callable[[FileTable], int], wanted: str) -> FileTable:
        """As `choose_all`, for a reader that takes only one table."""
        first, *others = self.choose_all(options, fits, wanted)
        if others:
            raise InputError(f"{self.name}: only one layer of {wanted} can be read. Name one, or join them first.")
        return first

    def _named(self, layer: str, options: ReadOptions) -> FileTable:
        layers = [table.layer for table in self.tables]
        for spelling in (str, str.casefold, lambda name: PurePosixPath(name).stem.casefold()):
            found = [table for table in self.tables if spelling(table.layer) == spelling(layer)]
            if len(found) == 1:
                return found[0]
        for name, reason in self.failures:
            if name == layer:
                raise InputError(reason)
        has = f"It has {listed(map(quoted, layers), 20)}." if any(layers) else "It has only one, with no name."
        problem = f"{self.name} has no sheet or layer {quoted(layer)}. {has}"
        raise _which_layer(problem, "Correct or remove", self.tables, options)


def _which_layer(problem: str, remedy: str, tables: Sequence[FileTable], options: ReadOptions) -> DoubtError:
    layers = [table.layer for table in tables]
    answers = [
        Answer(quoted(t.layer), replace(options, layer=t.layer), tuple(t.columns)[:8], counted(len(t), t.noun))
        for t in tables
    ]
    if len(tables) > 1:
        rows = counted(sum(map(len, tables)), tables[0].noun)
        answers.append(Answer("All of these", replace(options, layer=layers), outcome=rows))
    return DoubtError(problem, remedy, "--layer NAME", "layer", layers).asking("", answers)


# The score of a table that says outright that it is the one wanted.
SURE = 9
Readable = str | Path | Source


def open_source(path: Readable, encoding: str | None = None) -> Source:
    """Parse a file, with its side files if it is part of a shapefile, or a folder as if it were an archive."""
    if isinstance(path, Source):
        return path
    path = Path(path)
    try:
        if path.is_dir():
            files = [file for file in sorted(path.iterdir()) if file.is_file()]
        elif path.suffix.lower() in (".shp", *gdal.SIDE_FILES) and path.exists():
            family = {f"{path.stem}{suffix}".lower() for suffix in (".shp", *gdal.SIDE_FILES)}
            files = [file for file in path.parent.iterdir() if file.name.lower() in family]
        else:
            path.stat()
            files = [path]
        return open_files({file.name: partial(_read_file, file) for file in files}, path.name or str(path), encoding)
    except FileNotFoundError:
        hint = "Download it first: addresses are never fetched" if re.match(r"\w{3,}:", str(path)) else "Check the path"
        raise InputError(f"There is no file {path}. {hint}.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}. Check the file and its permissions.") from None


def _read_file(path: Path) -> bytes:
    limits.check_file_size(path.stat().st_size, path.name)
    with path.open("rb") as file:
        data = file.read(limits.MAX_FILE_BYTES + 1)  # A pipe has no size to check beforehand.
    limits.check_file_size(len(data), path.name)
    return data


def open_files(files: Files, name: str, encoding: str | None = None) -> Source:
    """Parse files that came together, given as a function for each that returns its bytes."""
    opener = _Opener(encoding, limits.Allowance(name))
    with _no_garbage_collection():
        if len(files) == 1 and not any(member.lower().endswith((".shp", *gdal.SIDE_FILES)) for member in files):
            tables = opener.file(next(iter(files.values()))(), name, 0)
        else:
            tables = opener.group(files, name, 0, loose=True)
    if not tables and not opener.failures:
        raise InputError(f"{name} holds no table or map layer. Give CSV, Excel, GeoJSON, GeoPackage, KML or GPX.")
    return Source(name, tuple(tables), tuple(opener.failures))


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """Parsing makes millions of objects and no cycles, and searching them for cycles would double its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


class _Opener:
    """Walks one file and the archives inside it."""

    def __init__(self, encoding: str | None, allowance: limits.Allowance) -> None:
        self.encoding = encoding
        self.allowance = allowance
        self.failures: list[tuple[str, str]] = []

    def file(self, data: bytes, label: str, depth: int) -> list[FileTable]:
        if data.startswith((b"PK\3\4", b"PK\5\6")):
            return self._zip(data, label, depth)
        if data.startswith(b"\x1f\x8b"):
            self._check_depth(depth)
            return self.file(self._gunzip(data, label), label, depth + 1)
        if data.startswith(_OLD_EXCEL_START):
            return read_workbook(data, label)
        if data.startswith(gdal.SQLITE_START):
            return gdal.read_geopackage(data, label)
        if data.startswith(gdal.SHAPEFILE_START):
            return [gdal.read_shapefile(data, {}, label, self.encoding)]
        for start, advice in _OTHER_FORMATS.items():
            if not marked_encoding(data) and re.match(start, data, re.DOTALL):
                raise InputError(f"{label} is {advice}.")
        text, notices = decode(data, label, self.encoding, declared_encoding(data))
        if not re.search(r"[^\s\x00\x1a]", text):
            raise InputError(f"{label} is empty. Check that it was saved or downloaded in full.")
        if JSON_START.match(text):
            tables = read_json(text, label)
        elif re.match(r"\s*<([?!]|[\w:]+(\s+[\w:]+\s*=|>\s*<))", text):
            tables = read_markup(text, label)
        else:
            tables = [read_delimited(text, label)]
        return [replace(table, notices=(*notices, *table.notices)) for table in tables]

    def group(self, files: Files, label: str, depth: int, *, loose: bool = False) -> list[FileTable]:
        """Read the members of an archive or a folder, leaving out litter and documentation."""
        by_name = {name.lower(): name for name in files if not _is_litter(name)}
        members = [
            name
            for folded, name in by_name.items()
            if _READABLE.search(name)
            and not _METADATA.search(name)
            and not (folded.endswith(".dbf") and f"{folded[:-4]}.shp" in by_name)
        ]
        orphans = all(name.lower().endswith(".dbf") for name in members)
        if orphans and any(name.endswith((".shx", ".prj")) for name in by_name):
            raise InputError(f"{label}: the shapefile's .shp file is missing. Give it with the .dbf, .shx and .prj.")
        tables = []
        for name in members:
            inner = (name if loose else label) if len(members) == 1 else f"{label}, {name}"
            sides = {suffix: by_name.get(name[:-4].lower() + suffix) for suffix in gdal.SIDE_FILES}
            try:
                found = self._member(name, files, {key: side for key, side in sides.items() if side}, inner, depth)
            except InputError as error:
                if len(members) == 1 or self.allowance.bytes_left < 0:
                    raise
                if not name.lower().endswith((".txt", ".xml")):
                    self.failures.append((name, str(error)))
                continue
            for table in found:
                layer = table.layer if len(members) == 1 else f"{name}/{table.layer}" if len(found) > 1 else name
                tables.append(replace(table, layer=layer or name))
        return tables

    def _member(self, name: str, files: Files, sides: dict[str, str], label: str, depth: int) -> list[FileTable]:
        if name.lower().endswith(".shp"):
            contents = {suffix: files[side]() for suffix, side in sides.items()}
            return [gdal.read_shapefile(files[name](), contents, label, self.encoding)]
        if name.lower().endswith(".dbf"):
            cpg = files[sides[".cpg"]]().decode("ascii", "ignore") if ".cpg" in sides else ""
            table, live = read_dbase(files[name](), label, self.encoding, cpg)
            notice = Notice("missing_part", "", f"{label} has no .shp file with it.")
            return [replace(table, notices=(*table.notices, notice)).take(live)]
        return self.file(files[name](), label, depth)

    def _check_depth(self, depth: int) -> None:
        if depth >= limits.MAX_ARCHIVE_DEPTH:
            raise InputError(
                f"{self.allowance.label} has archives nested more than {limits.MAX_ARCHIVE_DEPTH} deep, the limit. "
                "Unpack it, and give the file inside."
            )

    def _zip(self, data: bytes, label: str, depth: int) -> list[FileTable]:
        try:
            archive = zipfile.ZipFile(io.BytesIO(data))
        except (*_UNPACKING_ERRORS, ValueError):
            raise InputError(f"{label} is damaged or cut short. Copy or download it again.") from None
        members = archive.infolist()
        self.allowance.spend(sum(member.file_size for member in members), len(members))
        if _WORKBOOK_MEMBERS.intersection(archive.namelist()):
            return read_workbook(data, label)
        self._check_depth(depth)
        files = {
            member.filename.replace("\\", "/"): partial(_unzip, archive, member, label)
            for member in members
            if not member.filename.endswith("/")
        }
        if any(".gdb/" in name.lower() for name in files):
            raise InputError(f"{label} holds a file geodatabase, which cannot be read. Export it as GeoPackage.")
        return self.group(files, label, depth + 1)

    def _gunzip(self, data: bytes, label: str) -> bytes:
        blocks = []
        try:
            with gzip.open(io.BytesIO(data)) as file:
                while block := file.read(_BLOCK_BYTES):
                    self.allowance.spend(len(block))
                    blocks.append(block)
        except _UNPACKING_ERRORS:
            raise InputError(f"{label} is damaged or cut short. Copy or download it again.") from None
        return b"".join(blocks)


def _is_litter(name: str) -> bool:
    path = PurePosixPath(name)
    documentation = re.match(r"(read.?me|licen[cs]e|lisez.?moi)[^.]*\.txt$", path.name.lower())
    return "__MACOSX" in path.parts or path.name.startswith((".", "~$")) or bool(documentation)


def _unzip(archive: zipfile.ZipFile, member: zipfile.ZipInfo, label: str) -> bytes:
    if member.flag_bits & 1:
        raise InputError(f"{label} has a password. Unpack it, and give the file inside.")
    # Python bounds what these two methods unpack to, and not the others.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{label} is packed by an unusual method. Unpack it, and give the file inside.")
    try:
        with archive.open(member) as file:
            return file.read(member.file_size + 1)
    except (*_UNPACKING_ERRORS, ValueError):
        raise InputError(f"{label} is damaged at {quoted(member.filename)}. Copy or download it again.") from None
