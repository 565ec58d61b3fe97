"""Files in; stations, shapes, people, places, fleets and trailer sites out, in longitude and latitude.

One module here reads each kind of input. `files` turns any file into tables of text, and `cells` reads one cell.
`columns`, `position` and `status` give each column its role: it makes a claim by its heading and its values, and
rivals that differ are asked about with a `DoubtError`.
"""

from recovery_core.readers.cells.coordinates import parse_position
from recovery_core.readers.fleet import read_fleet
from recovery_core.readers.measurements import read_measurements
from recovery_core.readers.options import Answer, DoubtError, Question, ReadOptions
from recovery_core.readers.outages import read_outages
from recovery_core.readers.people import add_people, read_people
from recovery_core.readers.places import read_gateways, read_priorities
from recovery_core.readers.position.repair import clean_shape
from recovery_core.readers.sites import read_sites, repair_rows
from recovery_core.readers.stations import Inventory, read_stations
from recovery_core.readers.zones import read_zones

__all__ = [
    "Answer",
    "DoubtError",
    "Inventory",
    "Question",
    "ReadOptions",
    "add_people",
    "clean_shape",
    "parse_position",
    "read_fleet",
    "read_gateways",
    "read_measurements",
    "read_outages",
    "read_people",
    "read_priorities",
    "read_sites",
    "read_stations",
    "read_zones",
    "repair_rows",
]
