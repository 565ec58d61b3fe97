"""Files in; stations, shapes, people, fleets and trailer sites out, in longitude and latitude.

`source` and `formats` turn any file into tables of text. `weighing` is how a column gets a role: each
makes a claim by its heading and its values, and rivals that differ are asked about with a `DoubtError`. One module
finds each role (`positions`, `status`, `radius`, `heights`, `head_counts`, `matching`), and one reads each kind of
file (`stations`, `outages`, `zones`, `people`, `fleet`, `sites`).
"""

from recovery_core.readers.cells.coordinates import parse_position
from recovery_core.readers.fleet import read_fleet
from recovery_core.readers.options import Answer, DoubtError, Question, ReadOptions
from recovery_core.readers.outages import read_outages
from recovery_core.readers.people import read_people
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
    "clean_shape",
    "parse_position",
    "read_fleet",
    "read_outages",
    "read_people",
    "read_sites",
    "read_stations",
    "read_zones",
    "repair_rows",
]
