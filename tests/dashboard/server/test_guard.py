import asyncio

import pytest
from starlette.responses import Response

from dashboard.server.guard import Guard


def answer(secret, query="", **headers):
    """The status and headers that the guard gives a request for the page."""
    sent = []

    async def send(message):
        sent.append(message)

    pairs = [(name.encode(), value.encode()) for name, value in ({"host": "localhost:8501"} | headers).items()]
    scope = {"type": "http", "path": "/", "query_string": query.encode(), "headers": pairs}
    asyncio.run(Guard(Response("page"), secret)(scope, None, send))
    return sent[0]["status"], {name.decode(): value.decode() for name, value in sent[0]["headers"]}


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"host": "127.0.0.1:8501", "origin": "http://127.0.0.1:8501"}, 200),
        ({"host": "[::1]:8501"}, 200),
        ({"host": "elsewhere.invalid:8501"}, 403),
        ({"origin": "http://elsewhere.invalid"}, 403),
    ],
)
def test_a_private_server_answers_only_its_own_pages(headers, status):
    assert answer(None, **headers)[0] == status


def test_the_secret_moves_from_the_link_to_a_cookie():
    assert answer("s3")[0] == answer("s3", "key=%C3%A9")[0] == answer("s3", cookie="trailer_plan_key=no")[0] == 403
    status, headers = answer("s3", "key=s3&incident=a")
    assert (status, headers["location"]) == (307, "/?incident=a")
    assert answer("s3", host="laptop:8501", cookie=headers["set-cookie"].partition(";")[0])[0] == 200


def test_a_browser_keeps_its_name_unless_it_is_not_one_of_ours():
    given = answer(None)[1]["set-cookie"]
    assert answer(None, cookie=given.partition(";")[0])[1]["set-cookie"] == given
    assert ".." not in answer(None, cookie="trailer_plan_browser=../x")[1]["set-cookie"]
