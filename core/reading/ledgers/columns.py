"""Finds a ledger's columns by their names and their content."""

import re

import numpy as np

from spanlife.core.common import Floats
from spanlife.core.reading.ledgers.statuses import (
    Status,
    code_choices,
    read_statuses,
    share_of_dated_fates,
    status_in_words,
    understood,
)
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import MOSTLY, UNIQUE, content, holds_dates, holds_numbers
from spanlife.core.reading.tables.header_match import CREDIBLE, WEAK
from spanlife.core.reading.tables.kinds import EDITION_ROLES, LEDGER_ROLES
from spanlife.core.reading.tables.roles import (
    Columns,
    assign_roles,
    content_doubt,
    fit,
    rival_guess,
    stated_columns,
    unused_guess,
)
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import fold, quoted, words_in
from spanlife.core.reading.tables.years import years_or_none
from spanlife.core.remarks import Guess

_MOST_COLUMNS = 300
_LONGEST_BUILD = 15
# Of the rows, whose words must tell their fate for an unnamed column to be the status.
_SPEAKING_SHARE = 0.3
# A column that is filled less than this, beside another, is no rival to it.
_SOME = 0.2
# A few rows of any register are mistyped.
_NEARLY_ALL = 0.95
# A later milestone differs in at least this share of the rows.
_OFTEN_LATER = 0.25
# The share of rows in which two columns must agree, or both be filled.
_AGREES = 0.8
# Years that spread less than this, beside the years built, date the record and not the asset.
_SPREAD = 0.3
# Fates with their years have more different texts than this.
_FEW_VALUES = 8
# A second column of ends that adds fewer removals than this share is a copy.
_SOMETIMES_ALONE = 0.1


def ledger_columns(table: Table) -> Columns:
    return table.cached(("ledger", table.slot, repr(table.options)), lambda: _Finder(table).columns)


class _Finder:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.sample = table.thinned()
        self.columns = columns = assign_roles(table, (*LEDGER_ROLES, *EDITION_ROLES, role.LISTED_AS))
        if table.layout.is_nbi:  # a known layout, whose "status" rates the condition
            owners_own = ["removed"] if role.REMOVED.match(columns.get(role.REMOVED) or "") > 1 else []
            for name in columns.headers.keys() - {"id", "built", *columns.stated, *owners_own}:
                del columns.headers[name]
            return
        self.dated = [header for header in table.headers[:_MOST_COLUMNS] if holds_dates(table, header)]
        steps = {"status": self._status, "built": self._built, "removed": self._removed, "count": self._count}
        for name, step in (steps | {"id": self._id}).items():
            if name not in columns.stated:
                step()

    def _years(self, header: str) -> Floats:
        return years_or_none(self.sample, header)

    def _fill(self, header: str) -> float:
        return float(np.isfinite(self._years(header)).mean())

    def _free(self, headers: list[str] | None = None) -> list[str]:
        used = {piece for header in self.columns.headers.values() for piece in self.table.pieces(header)}
        used |= stated_columns(self.table)
        offered = self.table.headers[:_MOST_COLUMNS] if headers is None else headers
        return [header for header in offered if header not in used]

    def _unexplained(self) -> list[str]:
        """Columns of years whose names tell of no other event."""
        explained = f"{role.OTHER_EVENTS}|{role.BEFORE_SERVICE}|{role.PLANS}"
        return [header for header in self._free(self.dated) if not re.search(explained, fold(header))]

    def _gap(self, earlier: str, later: str) -> Floats:
        gap = self._years(later) - self._years(earlier)
        return np.asarray(gap[np.isfinite(gap)])

    def _follows(self, earlier: str, later: str, share: float = 0.9) -> bool:
        gap = self._gap(earlier, later)
        return len(gap) > 0 and (gap >= 0).mean() >= share

    def _status(self) -> None:
        """Of a yes-or-no "Removed" and a "Year removed", the first is the status."""
        table = self.table
        columns = self.columns
        named = self.columns.pop(role.STATUS)
        flag = None if table.states(role.REMOVED) else columns.get(role.REMOVED)
        if flag and not self._fill(flag) and Status.REMOVED in understood(table, flag):
            columns[role.REMOVED] = None
        ranks = {}
        for header in [header for header in self._free() if header not in self.dated]:
            shares = understood(table, header)
            name = max(fit(table, role.STATUS, header), role.REMOVED.match(header))
            speaks = name or (sum(shares.values()) > _SPEAKING_SHARE and len(shares) > 1)
            if speaks and (Status.REMOVED in shares or Status.NEVER_BUILT in shares):
                ranks[header] = name, sum(shares.values())
        telling = sorted(ranks, key=ranks.__getitem__, reverse=True)
        columns[role.STATUS] = status = next(iter(telling), named)
        rivals = [header for header in telling[1:] if ranks[header][0] >= ranks[telling[0]][0]]
        columns.remarks.extend(rival_guess(table, role.STATUS, status, rivals))

    def _built(self) -> None:
        table = self.table
        columns = self.columns
        taken = self.columns.pop(role.BUILT)
        fits = {header: min(fit(table, role.BUILT, header), 2) for header in self._free()}
        named = [header for header, score in fits.items() if score > CREDIBLE]
        options = named or self._unexplained()
        best_fill = max(map(self._fill, options), default=0)
        options = [header for header in options if self._fill(header) >= 0.5 * best_fill]
        if not named and best_fill < 0.5:
            early = [header for header in self._free(self.dated) if re.search(role.BEFORE_SERVICE, fold(header))]
            options = [] if taken else early
        if not options:
            columns[role.BUILT] = taken
            return
        if named:
            best = max(options, key=lambda header: (fits[header], self._fill(header) > MOSTLY * best_fill))
            # Of several milestones on the way into service, life starts at the last.
            for other in [header for header in options if self._fill(header) > MOSTLY * self._fill(best)]:
                best = other if fits[other] >= fits[best] and self._is_later_milestone(best, other) else best
        else:
            leads = {header: sum(self._follows(header, other) for other in options) for header in options}
            best = max(options, key=lambda header: (leads[header], self._fill(header)))
        columns[role.BUILT] = best
        if not named:
            columns.remarks.append(content_doubt(table, role.BUILT, [best, *self._unexplained()[:3]]))
        as_full = [header for header in self._unexplained() if self._fill(header) >= _AGREES * self._fill(best)]
        options += [header for header in as_full if fits[best] < 1 or self._is_soon_after(best, header)]
        rivals = [each for each in dict.fromkeys(options) if each != best and self._could_start(best, each, named)]
        columns.remarks.extend(rival_guess(table, role.BUILT, best, rivals))

    def _is_later_milestone(self, built: str, header: str) -> bool:
        gap = self._gap(built, header)
        is_later = len(gap) and (gap >= 0).mean() > _NEARLY_ALL and (gap > 0).mean() > _OFTEN_LATER
        return bool(is_later and gap.mean() < _LONGEST_BUILD)

    def _is_soon_after(self, built: str, header: str) -> bool:
        """In a ledger whose removals are in another column."""
        is_soon = self._follows(built, header) and np.quantile(self._gap(built, header), 0.9) < _LONGEST_BUILD
        return bool(is_soon and role.REMOVED in self.columns)

    def _could_start(self, built: str, header: str, named: list[str]) -> bool:
        gap = self._gap(built, header)
        gone = self.columns.get(role.REMOVED)
        is_near = header in named or gap.sum() <= _LONGEST_BUILD * len(gap)
        is_spread = np.nanstd(self._years(header)) > _SPREAD * np.nanstd(self._years(built))
        is_after_the_end = gone and len(self._gap(header, gone)) and not self._follows(header, gone)
        return bool(is_near and is_spread and not is_after_the_end)

    def _removed(self) -> None:
        table, columns = self.table, self.columns
        if (built := columns.get(role.BUILT)) is None:
            return
        taken, status = columns.pop(role.REMOVED), columns.get(role.STATUS)
        says = read_statuses(self.sample, status, self._years(built), years_or_none(self.sample, None), 0).of_row
        fits = {header: fit(table, role.REMOVED, header) for header in self._free()}

        def agrees(header: str) -> bool:
            """Between having this year and having a status that says removed."""
            dated, gone = np.isfinite(self._years(header)), says == Status.REMOVED
            return bool((dated & gone).sum() / max((dated | gone).sum(), 1) > _AGREES)

        named = [header for header, score in fits.items() if score > CREDIBLE]
        named = [header for header in named if fits[header] >= 1 or self._follows(built, header, 0.7)]
        later = [header for header in self._unexplained() if header not in named and self._follows(built, header)]
        unnamed = [each for each in later if self._gap(built, each).mean() >= 1 and content(table, each).distinct > 1]
        ranked = sorted(named, key=lambda header: (agrees(header), fits[header], self._fill(header)))[::-1]
        found = ranked or list(filter(agrees, unnamed))
        is_bare = not (table.layout.header_row or found or (says == Status.REMOVED).any())
        if is_bare and (found := [header for header in unnamed if self._fill(header) < _NEARLY_ALL][:1]):
            none = table.column_choice("No column is", removed="")
            columns.remarks.append(content_doubt(table, role.REMOVED, found, none))
        if found:
            columns[role.REMOVED] = best = found[0]
            rivals = [header for header in ranked[1:] if fits[header] > WEAK or fits[best] < 1]
            readings = [reading for header in rivals for reading in self._readings_with(best, header)]
            columns.remarks.extend(rival_guess(table, role.REMOVED, best, readings))
            worded = [header for header in unnamed if Status.REMOVED in map(status_in_words, words_in(header))]
            self._ask_about_other_ends(best, [header for header in (*ranked, *worded) if header != best])
            return
        columns[role.REMOVED] = taken if taken != built and fits.get(taken or "", 0) < CREDIBLE else None
        if status and role.REMOVED not in columns and share_of_dated_fates(table, status) > _SPEAKING_SHARE:
            columns[role.REMOVED] = status
            return
        varied = [header for header in fits if content(table, header).distinct > _FEW_VALUES]
        fates = [header for header in varied if share_of_dated_fates(table, header) > _SOME]
        if spare := [*fates, *sorted(unnamed, key=lambda header: -self._gap(built, header).mean())]:
            dating = [header for header in unnamed if {*words_in(header)} & {*words_in(status or "")}]
            codes = code_choices(table, status, built, dating[0]) if status and dating else []
            columns.remarks.append(unused_guess(table, "No removal is dated", spare, role.REMOVED, *codes))

    def _readings_with(self, taken: str, rival: str) -> list[str]:
        """A second end, that only some of the removed have, takes the place of the first in their rows alone."""
        if self._is_second_end(taken, rival):
            return [f"{rival}+{taken}"]
        readings = [f"{taken}+{rival}"] if self._is_second_end(rival, taken) else []
        return [*readings, rival] if self._fill(rival) > _SOME * self._fill(taken) else readings

    def _is_second_end(self, first: str, header: str) -> bool:
        has_both = len(self._gap(first, header)) > MOSTLY * np.isfinite(self._years(header)).sum()
        return bool(has_both and self._fill(header) < MOSTLY * self._fill(first) and self._follows(first, header))

    def _ask_about_other_ends(self, taken: str, others: list[str]) -> None:
        """Some registers have a column for each way to go. Those are filled on different rows, or agree."""
        is_free = np.isnan(self._years(taken))
        ends = []
        for header in [header for header in others if 0 < self._fill(header) < MOSTLY]:
            alone, gap = is_free[np.isfinite(self._years(header))].mean(), self._gap(taken, header)
            is_apart = self._fill(header) < MOSTLY * is_free.mean() and alone > max(MOSTLY, (1 + is_free.mean()) / 2)
            if is_apart or (alone > _SOMETIMES_ALONE and len(gap) and np.median(np.abs(gap)) <= 1):
                ends.append(header)
        if ends:
            text = f"Only {taken!r} ends a life here, though other assets have a year in {quoted(ends, 3)}."
            choice = self.table.column_choice("Those are removals too", removed="+".join([taken, *ends[:3]]))
            self.columns.remarks.append(Guess(text, "other-ends", choice, slot=self.table.slot))

    def _count(self) -> None:
        columns = self.columns
        header = self.columns.pop(role.COUNT)
        if not (header and holds_numbers(self.table, header)):
            return
        if role.ID in columns:  # there, a quantity is as likely to be metres or spans
            columns.remarks.append(unused_guess(self.table, "Each row counts as one asset", [header], role.COUNT))
        else:
            columns[role.COUNT] = header

    def _id(self) -> None:
        """An id that repeats may name a site, whose units a second column tells apart."""
        table = self.table
        columns = self.columns
        header = self.columns.get(role.ID)
        free = [name for name in self._free() if name not in self.dated]
        parts = [name for name in free if role.PART_OF_ID.search(fold(name))]
        if header is None:
            likely = [name for name in free if name == table.headers[0] or name in parts or "#" in name]
            unique = [name for name in likely[:20] if content(table, name).unique > UNIQUE and len(table) > 1]
            columns[role.ID] = max(unique, key=lambda name: content(table, name).unique, default=None)
        elif content(table, header).unique < MOSTLY:
            columns[role.ID] = None if role.ID.match(header) == WEAK else header
            for other in parts[:10]:
                pairs = set(zip(table.sample(header, 5000), table.sample(other, 5000), strict=True))
                if len(pairs) > UNIQUE * len(self.sample):
                    columns[role.ID] = f"{header}+{other}"
                    return
