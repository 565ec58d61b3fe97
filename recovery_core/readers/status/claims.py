"""Weighs each column of an inventory, or of a list of failures, as the one that tells what is down."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from difflib import SequenceMatcher

import numpy as np

from recovery_core.readers.cells.moments import days
from recovery_core.readers.columns import names
from recovery_core.readers.columns.weighing import Claim, Column, Weight
from recovery_core.readers.options import ReadOptions
from recovery_core.readers.status import headings
from recovery_core.readers.status import words as known
from recovery_core.readers.status.cells import States, amount_is_up, any_down, date_is_up, read_states

# A status has a handful of words. More are places, or names.
_MOST_STATES = 4
# The outages of one disaster begin within weeks of each other, and stations are built over years.
_LONGEST_DISASTER_DAYS = 60
_SHORTEST_STEM = 4
_NARROW_COLUMNS = 8
_OF_CAUSES = headings.DAMAGE | {"problem", "issue", "fault"}
_OF_FAILING = names.vocabulary("out off lost dead dark silent broken repair hit")


@dataclass(frozen=True, eq=False)
class Evidence:
    """What a column says of each row, and how it stands beside others.

    Attributes:
        named: Its heading says "status", and nothing that would make it another thing's.
        partial: It tells of a part of a station, or of its damage, which a plain status outranks.
        by_shape: Neither its heading nor its words are understood.
    """

    states: States
    named: bool = False
    partial: bool = False
    by_shape: bool = False


StatusClaim = Claim[Evidence]


def status_claims(columns: list[Column], options: ReadOptions, *, in_list: bool) -> list[StatusClaim]:
    """A claim for each column that may be the status, with those that are named so first."""
    scale = _Scale(columns, options, in_list)
    claims = [claim for column in columns if (claim := scale.weigh(column))]
    sure = [word for claim in claims if claim.weight == Weight.SURE for word in claim.reading.states.words]
    if any(known.tokens(word) not in known.TWO_FACED for word in sure):
        claims = [claim for claim in claims if not names.mentions(claim.column.name, headings.POWER | headings.PAST)]
    claims = _join_bands(claims, in_list) + scale.unexplained([claim.column for claim in claims])
    return sorted(claims, key=lambda claim: not claim.reading.named)


def dated_states(column: Column, columns: list[Column], options: ReadOptions, *, in_list: bool) -> States:
    """Read a column of dates. In an inventory, a start counts only until its end, if that has a column too."""
    states = read_states(column, options, in_list=in_list)
    if in_list or date_is_up(column.name) is not False:
        return states
    for end in columns:
        if _surely_ends(end.name) and end.holds_dates:
            over = states.down & end.filled & ~(days(end) < days(column))
            states = replace(states, up=states.up | over, down=states.down & ~over, columns=(*states.columns, end.name))
    return states


def _surely_ends(heading: str) -> bool:
    """Whether a date under this heading is one that has come: "Restored at", but not "End", which may be hoped for."""
    return bool(date_is_up(heading)) and any((word,) in known.OVER for word in names.words(heading))


class _Scale:
    """Weighs the columns of one table."""

    def __init__(self, columns: list[Column], options: ReadOptions, in_list: bool) -> None:
        self.columns = columns
        self.options = options
        self.in_list = in_list
        self.mapped = {names.fold(word) for word in options.status_words if word}

    def claim(self, column: Column, weight: Weight, **standing: bool) -> StatusClaim:
        states = dated_states(column, self.columns, self.options, in_list=self.in_list)
        return Claim(column, weight, Evidence(states, **standing), states.outcome())

    def weigh(self, column: Column) -> StatusClaim | None:
        """The claim of a column whose heading or words are understood."""
        if not column.sample or names.mentions(column.name, headings.LICENCE | headings.EQUIPMENT):
            return None
        if column.holds_dates:
            return self._by_dates(column)
        is_mapped = bool(self.mapped.intersection(map(names.fold, column.sample)))
        if known.tell_of_licence(column.sample, in_list=self.in_list) and not is_mapped:
            return None
        if self.in_list and names.mentions(column.name, headings.PARTS):
            restored = any(known.is_up(value) and known.tokens(value) in known.OVER for value in column.sample)
            return self.claim(column, Weight.HINT) if restored else None
        return self._by_heading(column, is_mapped) or self._by_words(column, is_mapped)

    def _by_heading(self, column: Column, is_mapped: bool) -> StatusClaim | None:
        name = column.name
        says_status = names.mentions(name, names.STATUS) or {"up", "down"} <= column.words
        of_ticket = self.in_list and column.words - names.STATUS - names.PERHAPS_STATUS <= headings.TICKET
        plain = headings.is_plain(name) or of_ticket or (len(column.words) == 1 and not name.isascii())
        if says_status and plain:
            return self.claim(column, Weight.SURE, named=True)
        flags = all(names.fold(value) in known.YES | known.NO for value in column.sample)
        understood = is_mapped or any(self._understands(value) for value in column.sample)
        if headings.polarity(name, in_list=self.in_list) is not None and (flags or understood or self._is_few(column)):
            damage = names.mentions(name, headings.DAMAGE)
            # In a list, words under "Outage" or "Damage" are its kind or its cause.
            if not self.in_list or (not damage and (flags or understood)):
                return self.claim(column, Weight.LIKELY if damage else Weight.SURE, partial=damage)
        if not (says_status or column.words & names.PERHAPS_STATUS):
            return None
        # OK, ON and UP are also Oklahoma, Ontario and Uttar Pradesh.
        places = all(len(v) <= 3 for v in column.sample) and not all(map(self._understands, column.sample))
        unsure = any(names.fold(value) in known.UNSURE_WORDS for value in column.sample)
        if (flags and (says_status or column.words == {"service"})) or (
            (understood or unsure) and (says_status or not places)
        ):
            weight = Weight.SURE if plain else Weight.LIKELY
            return self.claim(
                column, weight, named=plain, partial=headings.is_explained(name) or headings.is_band(name)
            )
        return None

    def _understands(self, value: str) -> bool:
        words = known.tokens(value)
        return known.is_up(value) is not None or (self.in_list and words in known.OVER | known.OPEN)

    def _by_words(self, column: Column, is_mapped: bool) -> StatusClaim | None:
        if is_mapped and self._is_few(column) and not headings.is_explained(column.name):
            return self.claim(column, Weight.LIKELY)
        understood = [self._understands(value) for value in column.sample]
        if (
            column.words & (names.NAME | names.IDENTIFIER)
            or not any(understood)
            or understood.count(False) > max(2, len(understood) / 2)
        ):
            return None
        claim = self.claim(column, Weight.LIKELY, partial=headings.is_explained(column.name))
        states = claim.reading.states
        said = [states.words.get(value) for value in column.values if self._understands(value)]
        if headings.is_band(column.name):
            return replace(claim, reading=replace(claim.reading, partial=True))
        if self.in_list:
            ends = any(known.tokens(value) in known.OVER for value in column.sample)
            if ends or (len(set(said)) > 1 and not claim.reading.partial):
                return claim
            return replace(claim, weight=Weight.HINT) if set(said) - {"down"} and len(column.values) > 1 else None
        # "Out" throughout may be out of a flood zone.
        alone = "up" not in said and (states.unread[column.filled].any() or all(len(v) <= 3 for v in column.values))
        if "down" not in said or (alone and headings.is_explained(column.name)):
            return None
        return replace(claim, weight=Weight.HINT) if alone else claim

    def _by_dates(self, column: Column) -> StatusClaim | None:
        ends = date_is_up(column.name)
        if not self.in_list:
            return self.claim(column, Weight.LIKELY, partial=True) if ends is False else None
        if not ends:
            return None
        return self.claim(column, Weight.LIKELY if _surely_ends(column.name) else Weight.HINT)

    def _is_few(self, column: Column) -> bool:
        """Whether a column holds a handful of short words or flags that tell some rows from others."""
        if len(column.sample) > _MOST_STATES or any(len(value) > 40 for value in column.sample):
            return False
        if any(re.search(r"\d", value) and value not in ("0", "1") for value in column.sample):
            return False
        rows = len(column.table)
        return 1 < len(column.values) <= _MOST_STATES + 1 and (
            len(column.values) < rows or (self.in_list and rows <= 3)
        )

    def unexplained(self, weighed: list[Column]) -> list[StatusClaim]:
        """Hints: the columns that are not understood, but are shaped like a status or like the times of outages."""
        columns = [
            column
            for column in self.columns
            if column not in weighed
            and column.sample
            and not known.tell_of_licence(column.sample, in_list=self.in_list)
            and not names.mentions(column.name, headings.LICENCE | headings.EQUIPMENT)
        ]
        hints = [self.claim(c, Weight.HINT, by_shape=True) for c in columns if c.holds_dates and self._times_outages(c)]
        undated = [column for column in columns if not column.holds_dates]
        few = [column for column in undated if self._is_few(column)]
        unknown = [column for column in few if not self._is_explained(column)]
        for column in undated:
            if self._about_outages(column, is_few=column in few):
                hints.append(self.claim(column, Weight.HINT))
            elif column in unknown and (_looks_like_states(column) or self._stands_out(column, unknown)):
                hints.append(self.claim(column, Weight.HINT, by_shape=True))
        return hints + self._marked_bands(few)

    def _stands_out(self, column: Column, unknown: list[Column]) -> bool:
        """Whether a column is in a table so narrow that it must be there for a reason. A register has many such."""
        table = column.table
        if len(table.columns) > _NARROW_COLUMNS or len(column.sample) > 3:
            return False
        if self.in_list and (table.geometry is not None or (not table.has_header and len(column.values) == len(table))):
            return False
        # A heading over these is in English, in which the words for an outage are known.
        if {value.lower() for value in column.sample} <= {"yes", "no", "y", "n"}:
            return headings.tells_of_doing(column.name)
        return len(unknown) <= (1 if all(map(known.is_flag, column.sample)) else 2)

    def _marked_bands(self, columns: list[Column]) -> list[StatusClaim]:
        """Yes and no under a list's bands mostly say which a station has; if some have none, perhaps which failed."""
        bands = [c for c in columns if headings.is_band(c.name) and all(map(known.is_flag, c.sample))]
        if not self.in_list or not 1 < len(bands) == sum(headings.is_band(column.name) for column in self.columns):
            return []
        marked = np.any([band.rows_where(lambda value: names.fold(value) in known.YES) for band in bands], axis=0)
        return [] if marked.mean() > 0.95 else [self.claim(band, Weight.HINT, by_shape=True) for band in bands]

    def _about_outages(self, column: Column, *, is_few: bool) -> bool:
        """Whether a heading speaks of outages, over values that tell some rows from others."""
        name = column.name
        if names.mentions(name, headings.PAST | headings.PREPARATION):
            return False
        if amount_is_up(column) is not None:
            states = read_states(column, self.options, in_list=self.in_list)
            return bool(states.up[column.filled | (not self.in_list)].any() and states.down.any())
        if self.in_list and _surely_ends(name) and not column.filled.all():
            return True
        if names.mentions(name, names.STATUS):
            return is_few and not headings.is_explained(name)
        if self.in_list:
            flags = all(map(known.is_flag, column.sample))
            green = any(names.fold(value) == "green" for value in column.sample)
            remarks = not column.words & (names.NAME | names.PLACE) and not names.mentions(name, headings.PARTS)
            if remarks and len(column.values) > 1 and _tells_of_ends(column):
                return True
            return is_few and (green or (flags and names.mentions(name, headings.OUTAGE | headings.TICKET)))
        if names.mentions(name, headings.OUTAGE | headings.TICKET):
            return is_few or not column.filled.all()
        failing = not headings.is_explained(name) and not column.words.isdisjoint(_OF_FAILING)
        about = failing or names.mentions(name, headings.AVAILABILITY)
        return is_few and about and all(map(known.is_flag, column.sample))

    def _is_explained(self, column: Column) -> bool:
        flags = all(names.fold(value) in known.YES | known.NO for value in column.sample)
        if headings.is_band(column.name):
            return flags or not self.in_list
        if column.words & names.PERHAPS_STATUS and _looks_like_states(column):
            return False
        # Of a station this is as often its province, but a list of failures has little need of that.
        if column.words == {"estado"}:
            return not self.in_list or all(len(value) <= 3 for value in column.sample)
        causes = self.in_list and not flags and all(known.outage_is_over(value) is False for value in column.sample)
        sides = {value.upper() for value in column.sample} <= set("NSEW")
        about = headings.is_explained(column.name) or (column.words <= names.SITE and bool(column.words))
        return about or causes or (sides and not flags) or (self.in_list and column.words <= _OF_CAUSES)

    def _times_outages(self, column: Column) -> bool:
        if headings.is_explained(column.name) or names.mentions(column.name, headings.PAST):
            return False
        if column.filled.all() or (headings.polarity(column.name) and not self.in_list):
            return False
        if self.in_list:
            starts = date_is_up(column.name) is False or names.mentions(column.name, headings.START)
            if (starts and not headings.polarity(column.name)) or names.mentions(column.name, headings.EXPECTED):
                return False
            if sum(other.holds_dates for other in self.columns) > 1:
                return True
        elif any(date_is_up(other.name) is False and other.holds_dates for other in self.columns):
            return not _surely_ends(column.name) and not names.mentions(column.name, headings.EXPECTED)
        when = days(column)
        return bool(np.isnan(when).all() or np.nanmax(when) - np.nanmin(when) <= _LONGEST_DISASTER_DAYS)


def _tells_of_ends(column: Column) -> bool:
    """Whether remarks, durations or shares of the work done set some outages apart as over."""
    if any(map(known.remarks_on_an_end, column.sample)):
        return True
    if names.mentions(column.name, headings.PROGRESS) and any(value.rstrip("% ") == "100" for value in column.sample):
        return True
    going_on = any(known.tokens(value) in known.OPEN for value in column.sample)
    return going_on and any(value[0].isdigit() for value in column.sample)


def _looks_like_states(column: Column) -> bool:
    """Whether a few words are colours or signs, are in a script that is not read, or one is another's negation."""
    folded = [names.fold(value) for value in column.sample]
    if all(word in known.UNSURE_WORDS for word in folded):
        return True
    if any(ord(letter) > 0x36F for letter in column.name + "".join(column.sample)):
        return True
    for longer in folded if len(folded) <= 3 else ():
        for other in folded:
            stem = SequenceMatcher(None, longer, other).find_longest_match().size
            if longer != other and stem >= max(_SHORTEST_STEM, len(other) / 2) and len(longer) > len(other):
                return True
    return False


def _join_bands(claims: list[StatusClaim], in_list: bool) -> list[StatusClaim]:
    """Make one claim of the columns for a station's bands and parts. Those for different times stay rivals."""

    def is_part(claim: StatusClaim) -> bool:
        column = claim.column
        if claim.weight != Weight.LIKELY or column.holds_dates or names.mentions(column.name, headings.DAMAGE):
            return False
        if claim.reading.states.unread[column.filled].any() or headings.is_timed(column.name):
            return False
        return headings.is_band(column.name) or not names.mentions(column.name, names.STATUS | names.PERHAPS_STATUS)

    parts = [claim for claim in claims if is_part(claim)]
    if len(parts) < 2:
        return claims
    states = any_down([replace(p.reading.states, down=p.reading.states.down & p.column.filled) for p in parts])
    states.words.pop("", None)
    # A row that is blank throughout is as any other row of its table.
    blank = states.unread
    states = replace(states, down=states.down | blank) if in_list else replace(states, up=states.up | blank)
    evidence = Evidence(states, partial=all(claim.reading.partial for claim in parts))
    first = next((claim.column for claim in parts if claim.reading.states.down.any()), parts[0].column)
    return [claim for claim in claims if claim not in parts] + [Claim(first, Weight.LIKELY, evidence, states.outcome())]
