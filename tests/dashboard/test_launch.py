import socket

import pytest

from dashboard.launch import main


@pytest.mark.parametrize(
    ("flags", "message"), [(["--tiles", "absent.mbtiles"], "no file absent.mbtiles"), (["--port", "70000"], "no port")]
)
def test_a_bad_flag_gets_a_message(capsys, flags, message):
    assert main(flags) == 2
    assert message in capsys.readouterr().err


def test_a_busy_port_gets_a_message(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["--port", str(taken.getsockname()[1])]) == 2
    assert "Choose another --port" in capsys.readouterr().err
