from dataclasses import replace

import pytest

from recovery_core.wording import alternates, backhaul
from tests.recovery_core.exports.plans import linked


@pytest.mark.parametrize(
    ("spare_m", "miles", "words"),
    [
        (18.9, False, "6.1 km, bearing 0° true, 1.2° down, 18 m to spare"),
        (0.9, False, "6.1 km, bearing 0° true, 1.2° down, under 1 m to spare"),
        (-0.1, False, "6.1 km, bearing 0° true, 1.2° down, blocked by 1 m"),
        (18.2, True, "3.8 mi, bearing 0° true, 1.2° down, 59 ft to spare"),
    ],
)
def test_the_height_to_spare_is_never_rounded_up(spare_m, miles, words):
    link = replace(linked().links[0], length_km=6.1, bearing_deg=359.7, tilt_deg=-1.2, spare_m=spare_m)
    assert backhaul.aim(link, miles=miles) == words


def test_an_alternate_lies_at_its_bearing_from_the_site():
    trailer = next(trailer for trailer in linked().trailers if trailer.alternates)
    assert alternates.offset(trailer, trailer.alternates[1], miles=False) == "400 m from the site, at 270° true"
