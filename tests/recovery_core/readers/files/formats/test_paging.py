import json

import pytest

from recovery_core.errors import InputError
from tests.recovery_core.readers.samples import LONLAT, assert_all_found, geojson, point_features, read, zipped

RECORDS = [{"lat": lat, "lon": lon} for lon, lat in LONLAT.tolist()]


@pytest.mark.parametrize(
    "text",
    [
        geojson(*point_features(), numberMatched=90, numberReturned=4),
        geojson(*point_features(), totalFeatures=5),
        geojson(*point_features(), links=[{"rel": "next", "href": "items?offset=4"}]),
        json.dumps({"result": {"records": RECORDS, "total": 70, "limit": 4}}),
        json.dumps({"count": 4, "next": "?page=2", "results": RECORDS}),
        json.dumps({"value": RECORDS, "@odata.nextLink": "?skip=4"}),
        json.dumps({"data": RECORDS, "meta": {"pagination": {"total_pages": 3}}}),
    ],
)
def test_one_page_of_a_reply_is_refused(tmp_path, text):
    with pytest.raises(InputError, match="only a page"):
        read(tmp_path, text, "reply.json")


@pytest.mark.parametrize(
    "text",
    [
        geojson(*point_features(), numberMatched=4, totalFeatures="unknown"),
        geojson(*point_features(), properties={"exceededTransferLimit": False, "total": 9000}),
        json.dumps({"result": {"records": RECORDS, "total": 4, "_links": {"next": "?offset=100"}}}),
        json.dumps({"count": 4, "next": None, "results": RECORDS}),
    ],
)
def test_a_whole_reply_is_read(tmp_path, text):
    assert_all_found(read(tmp_path, text, "reply.json"), names=None)


def test_all_the_pages_may_be_read_together(tmp_path):
    features = point_features()
    pages = zipped({"1.json": geojson(*features[:3], exceededTransferLimit=True), "2.json": geojson(features[3])})
    assert_all_found(read(tmp_path, pages, "pages.zip", layer=["1.json", "2.json"]))
    with pytest.raises(InputError, match="only a page"):
        read(tmp_path, pages, "pages.zip", layer="1.json")
