"""Downloads as their readers see them."""

import io
import json
import zipfile
from collections import defaultdict
from functools import cache

import pypdfium2
import shapely

from recovery_core.exports import export_plan


@cache
def exported(plan, suffix, **options):
    """A download, made once for all the tests that read it."""
    return export_plan(plan, suffix, **options)


def read(content):
    """Each page, with its text on one line."""
    return [(page, " ".join(page.get_textpage().get_text_range().split())) for page in pypdfium2.PdfDocument(content)]


def printed(plan, **options):
    return read(exported(plan, ".pdf", **options))


def having(pages, words):
    return [(page, text) for page, text in pages if words in text]


def text_of(plan, suffix, **options):
    """All the text of a download; of a shapefile, its README."""
    content = exported(plan, suffix, **options)
    if suffix == ".pdf":
        return " ".join(text for _, text in read(content))
    if suffix == ".zip":
        content = zipfile.ZipFile(io.BytesIO(content)).read("README.txt")
    return content.decode(errors="ignore")


def features_of(plan):
    """The GeoJSON's rows and shapes, by kind."""
    found = defaultdict(list)
    for feature in json.loads(exported(plan, ".geojson"))["features"]:
        row = feature["properties"]
        found[row["kind"]].append((row, shapely.geometry.shape(feature["geometry"])))
    return found
