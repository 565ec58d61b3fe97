"""The words that the licences of a job's data ask for. They stand in its name, so that an incident carries them."""

from __future__ import annotations

OPENSTREETMAP = "© OpenStreetMap contributors (ODbL)"
_COPERNICUS_OWNERS = (
    "© DLR e.V. 2010-2014 and © Airbus Defence and Space GmbH 2014-2018 provided under COPERNICUS by the European "
    "Union and ESA; all rights reserved"
)
# What incidents of earlier releases hold.
BARE_COPERNICUS = f"Copernicus WorldDEM {_COPERNICUS_OWNERS}"


def copernicus_credit(resolution_m: int) -> str:
    """What article 6 of the licence asks of whoever passes on heights made from the tiles of 30 m, or of 90 m."""
    product = f"Copernicus WorldDEM-{resolution_m}"
    return (
        f"produced using {product} {_COPERNICUS_OWNERS}. The organisations in charge of the Copernicus programme by "
        f"law or by delegation do not incur any liability for any use of the {product}"
    )
