"""Weighs the columns whose heading or words are understood, as the one that tells what is down."""

from __future__ import annotations

from dataclasses import dataclass, replace

from recovery_core.readers.cells.moments import days
from recovery_core.readers.columns import names
from recovery_core.readers.columns.weighing import Claim, Column, Weight
from recovery_core.readers.options import ReadOptions
from recovery_core.readers.status import headings
from recovery_core.readers.status import words as known
from recovery_core.readers.status.cells import States, any_down, date_is_up, read_states
from recovery_core.readers.status.unknown import holds_few_words, is_about_something_else, speaks_of_outages


@dataclass(frozen=True, eq=False)
class Evidence:
    """What a column says of each row, and how it stands beside others.

    Attributes:
        named: Its heading says "status", and nothing that would make it another thing's.
        partial: It tells of a part of a station, or of its damage, which a plain status outranks.
    """

    states: States
    named: bool = False
    partial: bool = False


StatusClaim = Claim[Evidence]


@dataclass(frozen=True)
class StatusColumns:
    """The columns of an inventory, or `in_list` of failures, that have no other role."""

    columns: list[Column]
    options: ReadOptions
    in_list: bool

    def claims(self) -> list[StatusClaim]:
        """A claim for each column that may be the status, with those that are named so first."""
        possible = [column for column in self.columns if self._is_possible(column)]
        claims = [claim for column in possible if (claim := self._weigh(column))]
        sure_words = [word for claim in claims if claim.weight == Weight.SURE for word in claim.reading.states.words]
        if any(known.tokens(word) not in known.TWO_FACED for word in sure_words):
            claims = [c for c in claims if not names.mentions(c.column.name, headings.POWER | headings.PAST)]
        weighed = [claim.column for claim in claims]
        hinted = [c for c in possible if c not in weighed and speaks_of_outages(c, self.options, in_list=self.in_list)]
        claims = self._with_bands_joined(claims) + [self.claim(column, Weight.HINT) for column in hinted]
        return sorted(claims, key=lambda claim: not claim.reading.named)

    def claim(self, column: Column, weight: Weight, *, named: bool = False, partial: bool = False) -> StatusClaim:
        """What a column would give."""
        states = self.states(column)
        return Claim(column, weight, Evidence(states, named, partial), states.outcome())

    def states(self, column: Column) -> States:
        """Read a column. In an inventory, an outage's start counts only until its end, if that has a column too."""
        states = read_states(column, self.options, in_list=self.in_list)
        if self.in_list or date_is_up(column.name) is not False:
            return states
        for end in self.columns:
            if headings.surely_ends(end.name) and end.holds_dates:
                over = states.down & end.filled & ~(days(end) < days(column))
                read = (*states.columns, end.name)
                states = replace(states, up=states.up | over, down=states.down & ~over, columns=read)
        return states

    def _is_possible(self, column: Column) -> bool:
        return self._is_mapped(column) or not is_about_something_else(column, in_list=self.in_list)

    def _is_mapped(self, column: Column) -> bool:
        """Whether the planner has given a meaning to one of its words."""
        mapped = {names.fold(word) for word in self.options.status_words if word}
        is_equipment = names.mentions(column.name, headings.LICENCE | headings.EQUIPMENT)
        return not is_equipment and not mapped.isdisjoint(map(names.fold, column.sample))

    def _understands(self, value: str) -> bool:
        is_ticket_word = self.in_list and known.tokens(value) in known.OVER | known.OPEN
        return is_ticket_word or known.is_up(value) is not None

    def _weigh(self, column: Column) -> StatusClaim | None:
        if column.holds_dates:
            return self._by_dates(column)
        if self.in_list and names.mentions(column.name, headings.PARTS):
            if any(known.is_up(value) and known.tokens(value) in known.OVER for value in column.sample):
                return self.claim(column, Weight.HINT)
            return None
        says_status = names.mentions(column.name, names.STATUS) or {"up", "down"} <= column.words
        if says_status and self._is_plain(column):
            return self.claim(column, Weight.SURE, named=True)
        return self._by_polarity(column) or self._by_loose_name(column, says_status) or self._by_words(column)

    def _is_plain(self, column: Column) -> bool:
        """Whether a heading leaves it the station's own state, or a ticket's, that is meant."""
        of_ticket = self.in_list and column.words - names.STATUS - names.PERHAPS_STATUS <= headings.TICKET
        one_foreign_word = len(column.words) == 1 and not column.name.isascii()
        return headings.is_plain(column.name) or of_ticket or one_foreign_word

    def _has_known_words(self, column: Column) -> bool:
        return self._is_mapped(column) or any(map(self._understands, column.sample))

    def _by_polarity(self, column: Column) -> StatusClaim | None:
        """A heading that says which way its yes goes, as "On air" and "Damaged" do."""
        if headings.polarity(column.name, in_list=self.in_list) is None:
            return None
        readable = known.are_flags(column.sample) or self._has_known_words(column)
        of_damage = names.mentions(column.name, headings.DAMAGE)
        # In a list, words under "Outage" or "Damage" are its kind or its cause.
        if self.in_list and (of_damage or not readable):
            return None
        if not readable and not holds_few_words(column, in_list=False):
            return None
        if of_damage:
            return self.claim(column, Weight.LIKELY, partial=True)
        return self.claim(column, Weight.SURE)

    def _by_loose_name(self, column: Column, says_status: bool) -> StatusClaim | None:
        """A heading such as "State" or "LTE status", whose values must agree."""
        if not says_status and not column.words & names.PERHAPS_STATUS:
            return None
        answers_yes_or_no = known.are_flags(column.sample) and (says_status or column.words == {"service"})
        has_states = self._has_known_words(column) or any(map(known.is_unsure, column.sample))
        # OK, ON and UP are also Oklahoma, Ontario and Uttar Pradesh.
        all_short = all(len(value) <= 3 for value in column.sample)
        has_places = not says_status and all_short and not all(map(self._understands, column.sample))
        if not answers_yes_or_no and (has_places or not has_states):
            return None
        partial = headings.is_explained(column.name) or headings.is_band(column.name)
        if self._is_plain(column):
            return self.claim(column, Weight.SURE, named=True, partial=partial)
        return self.claim(column, Weight.LIKELY, partial=partial)

    def _by_words(self, column: Column) -> StatusClaim | None:
        """Words for up and down, under any other heading."""
        explained = headings.is_explained(column.name)
        if self._is_mapped(column) and holds_few_words(column, in_list=self.in_list) and not explained:
            return self.claim(column, Weight.LIKELY)
        understood = list(filter(self._understands, column.sample))
        too_many_others = len(column.sample) - len(understood) > max(2, len(column.sample) / 2)
        if not understood or too_many_others or column.words & (names.NAME | names.IDENTIFIER):
            return None
        if headings.is_band(column.name):
            return self.claim(column, Weight.LIKELY, partial=True)
        claim = self.claim(column, Weight.LIKELY, partial=explained)
        states = claim.reading.states
        meanings = {states.words.get(value) for value in column.values if self._understands(value)}
        if self.in_list:
            ends = any(known.tokens(value) in known.OVER for value in column.sample)
            if ends or (len(meanings) > 1 and not explained):
                return claim
            worth_asking = bool(meanings - {"down"}) and len(column.values) > 1
        else:
            # "Out" throughout may be out of a flood zone.
            unconvincing = states.unread[column.filled].any() or all(len(value) <= 3 for value in column.values)
            if "down" in meanings and ("up" in meanings or not unconvincing):
                return claim
            worth_asking = "down" in meanings and not explained
        return replace(claim, weight=Weight.HINT) if worth_asking else None

    def _by_dates(self, column: Column) -> StatusClaim | None:
        ends = date_is_up(column.name)
        if not self.in_list and ends is False:
            return self.claim(column, Weight.LIKELY, partial=True)
        if self.in_list and ends:
            return self.claim(column, Weight.LIKELY if headings.surely_ends(column.name) else Weight.HINT)
        return None

    def _with_bands_joined(self, claims: list[StatusClaim]) -> list[StatusClaim]:
        """Make one claim of the columns for a station's bands and parts. Those for different times stay rivals."""
        parts = list(filter(_is_part, claims))
        if len(parts) < 2:
            return claims
        states = any_down([replace(p.reading.states, down=p.reading.states.down & p.column.filled) for p in parts])
        states.words.pop("", None)
        # A row that is blank throughout is as any other row of its table.
        if self.in_list:
            states = replace(states, down=states.down | states.unread)
        else:
            states = replace(states, up=states.up | states.unread)
        evidence = Evidence(states, partial=all(claim.reading.partial for claim in parts))
        first = next((claim.column for claim in parts if claim.reading.states.down.any()), parts[0].column)
        others = [claim for claim in claims if claim not in parts]
        return [*others, Claim(first, Weight.LIKELY, evidence, states.outcome())]


def _is_part(claim: StatusClaim) -> bool:
    column = claim.column
    if claim.weight != Weight.LIKELY or column.holds_dates or names.mentions(column.name, headings.DAMAGE):
        return False
    if claim.reading.states.unread[column.filled].any() or headings.is_timed(column.name):
        return False
    return headings.is_band(column.name) or not names.mentions(column.name, names.STATUS | names.PERHAPS_STATUS)
