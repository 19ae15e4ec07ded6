"""Finds a ledger's columns by their names and their content, and accounts for the years that are left over."""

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
    years_or_none,
)
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import DATED, MOSTLY, UNIQUE, content, holds_numbers
from spanlife.core.reading.tables.header_match import CREDIBLE, WEAK
from spanlife.core.reading.tables.kinds import EDITION_ROLES, LEDGER_ROLES
from spanlife.core.reading.tables.roles import Columns, assign_roles, fit, rival_guess, stated_columns
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import fold, words_in
from spanlife.core.remarks import Doubt, Guess, Note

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


def ledger_columns(table: Table) -> tuple[Columns, list[str]]:
    """The columns, and a remark on each guess."""

    def find() -> tuple[dict[str, str], list[str]]:
        finder = _Finder(table)
        return finder.headers, finder.remarks

    headers, remarks = table.cached(("ledger", table.slot, repr(table.options)), find)
    return Columns(dict(headers)), list(remarks)


class _Finder:
    def __init__(self, table: Table) -> None:
        self.table, self.sample, self.chosen = table, table.thinned(), table.options.columns
        self.headers = assign_roles(table, (*LEDGER_ROLES, *EDITION_ROLES, role.LISTED_AS)).headers
        self.remarks: list[str] = []
        if table.layout.is_nbi:  # a known layout, whose "status" rates the condition
            kept = {"id", "built", *self.chosen}
            if role.REMOVED.match(self.headers.get("removed", "")) > 1:  # the owner's own addition
                kept.add("removed")
            self.headers = {name: header for name, header in self.headers.items() if name in kept}
            return
        candidates = table.headers[:_MOST_COLUMNS]
        self.dated = [header for header in candidates if content(table, header).years > DATED]
        for step, name in (
            (self._status, "status"),
            (self._built, "built"),
            (self._removed, "removed"),
            (self._count, "count"),
        ):
            if name not in self.chosen:
                step()
        self._id()
        if spare := self._free(self.dated):
            self.remarks.append(Note(f"Other columns of years, not used: {', '.join(map(repr, spare[:8]))}."))

    def _years(self, header: str) -> Floats:
        return years_or_none(self.sample, header)

    def _fill(self, header: str) -> float:
        return float(np.isfinite(self._years(header)).mean())

    def _free(self, headers: list[str]) -> list[str]:
        used = {piece for header in self.headers.values() for piece in self.table.pieces(header)}
        used |= stated_columns(self.table)
        return [header for header in headers if header not in used]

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

    def _is_a_milestone(self, built: str, header: str) -> bool:
        """Soon after building, in a ledger whose removals are in another column."""
        is_soon = self._follows(built, header) and np.quantile(self._gap(built, header), 0.9) < _LONGEST_BUILD
        return bool(is_soon and "removed" in self.headers)

    def _status(self) -> None:
        """Of a yes-or-no "Removed" and a "Year removed", the first is the status."""
        table, named = self.table, self.headers.pop("status", None)
        flag = self.headers.get("removed")
        if flag and "removed" not in self.chosen and not self._fill(flag) and Status.REMOVED in understood(table, flag):
            del self.headers["removed"]

        def rank(header: str) -> tuple[bool, float, float]:
            shares = understood(table, header)
            tells = Status.REMOVED in shares or Status.NEVER_BUILT in shares
            is_named = max(fit(table, role.STATUS, header), role.REMOVED.match(header))
            speaks = sum(shares.values()) > (0 if is_named else _SPEAKING_SHARE) and (is_named or len(shares) > 1)
            return bool(speaks and tells), float(is_named), sum(shares.values())

        free = [header for header in self._free(table.headers[:_MOST_COLUMNS]) if header not in self.dated]
        ranks = {header: rank(header) for header in free}
        telling = sorted((header for header in free if ranks[header][0]), key=ranks.__getitem__, reverse=True)
        if status := next(iter(telling), named):
            self.headers["status"] = status
        if rivals := [header for header in telling[1:] if ranks[header][1] >= ranks[telling[0]][1]]:
            self.remarks.append(rival_guess(table, role.STATUS, telling[0], rivals))

    def _built(self) -> None:
        table, taken = self.table, self.headers.pop("built", None)
        fits = {header: fit(table, role.BUILT, header) for header in self._free(table.headers[:_MOST_COLUMNS])}
        named = [header for header, score in fits.items() if score > CREDIBLE]
        options = named or self._unexplained()
        best_fill = max(map(self._fill, options), default=0)
        options = [header for header in options if self._fill(header) >= 0.5 * best_fill]
        if not named and (best_fill < 0.5 or not options):
            early = [header for header in self._free(self.dated) if re.search(role.BEFORE_SERVICE, fold(header))]
            options = early if early and not taken else []
        if not options:
            self.headers |= {"built": taken} if taken else {}
            return
        if named:
            best = max(options, key=lambda header: (min(fits[header], 2), self._fill(header) > MOSTLY * best_fill))
            # Of several milestones on the way into service, life starts at the last.
            least_fill = MOSTLY * self._fill(best)
            for other in options:
                gap = self._gap(best, other)
                is_later = (
                    len(gap)
                    and (gap >= 0).mean() > _NEARLY_ALL
                    and (gap > 0).mean() > _OFTEN_LATER
                    and gap.mean() < _LONGEST_BUILD
                )
                if is_later and min(fits[other], 2) >= min(fits[best], 2) and self._fill(other) > least_fill:
                    best = other
        else:
            best = max(
                options, key=lambda header: (sum(self._follows(header, other) for other in options), self._fill(header))
            )
        self.headers["built"] = best
        if not named:
            text = f"No header names the year built, so {best!r} was taken for it, by its content alone."
            offered = [best, *self._unexplained()[:3]]
            choices = (table.column_choice(f"{each!r} is the year built", built=each) for each in offered)
            self.remarks.append(Doubt(text, "built-by-content", *choices, slot=table.slot))
        options += [
            header
            for header in self._unexplained()
            if self._fill(header) >= _AGREES * self._fill(best)
            and (fits[best] < 1 or self._is_a_milestone(best, header))
        ]
        gone = self.headers.get("removed")
        rivals = [
            header
            for header in dict.fromkeys(options)
            if header != best
            and (
                fits[header] > CREDIBLE
                or not self._gap(best, header).sum() > _LONGEST_BUILD * len(self._gap(best, header))
            )
            and np.nanstd(self._years(header)) > _SPREAD * np.nanstd(self._years(best))
            and not (gone and len(self._gap(header, gone)) and not self._follows(header, gone))
        ]
        if rivals:
            self.remarks.append(rival_guess(table, role.BUILT, best, rivals))

    def _removed(self) -> None:
        table, built, taken = self.table, self.headers.get("built"), self.headers.pop("removed", None)
        if built is None:
            self.headers |= {"removed": taken} if taken else {}
            return
        says = read_statuses(
            self.sample, self.headers.get("status"), self._years(built), years_or_none(self.sample, None), 0
        ).of_row
        fits = {header: fit(table, role.REMOVED, header) for header in self._free(table.headers[:_MOST_COLUMNS])}

        def agreement(header: str) -> float:
            """Between having this year and having a status that says removed."""
            dated, gone = np.isfinite(self._years(header)), says == Status.REMOVED
            return float((dated & gone).sum() / max((dated | gone).sum(), 1))

        named = [header for header, score in fits.items() if score > CREDIBLE]
        named = [header for header in named if fits[header] >= 1 or self._follows(built, header, 0.7)]
        unnamed = [
            header
            for header in self._unexplained()
            if header not in named
            and self._follows(built, header)
            and self._gap(built, header).mean() >= 1
            and content(table, header).distinct > 1
        ]
        ranked = sorted(named, key=lambda header: (agreement(header) > _AGREES, fits[header], self._fill(header)))[::-1]
        confirmed = [header for header in unnamed if agreement(header) > _AGREES]
        if not (table.layout.header_row or ranked or confirmed or (says == Status.REMOVED).any()):
            confirmed = [header for header in unnamed if self._fill(header) < _NEARLY_ALL][:1]
            for header in confirmed:
                text = f"No header names the year removed, so {header!r} was taken for it, by its content alone."
                choices = (
                    table.column_choice(f"{header!r} is the year removed", removed=header),
                    table.column_choice("No column is", removed=""),
                )
                self.remarks.append(Doubt(text, "removed-by-content", *choices, slot=table.slot))
        if best := next(
            iter([*ranked, *confirmed]), taken if taken != built and fits.get(taken or "", 0) < CREDIBLE else None
        ):
            self.headers["removed"] = best
        if best in ranked or best in confirmed:
            rivals = [header for header in ranked[1:] if fits[header] > WEAK or fits[best] < 1]
            rivals = [reading for header in rivals for reading in self._readings_with(best, header)]
            if rivals:
                self.remarks.append(rival_guess(table, role.REMOVED, best, rivals))
            worded = [header for header in unnamed if Status.REMOVED in map(status_in_words, words_in(header))]
            self._ask_about_other_ends(best, [header for header in (*ranked, *worded) if header != best])
            return
        status = self.headers.get("status")
        if status and "removed" not in self.headers and share_of_dated_fates(table, status) > _SPEAKING_SHARE:
            self.headers["removed"] = status
            return
        varied = [header for header in fits if content(table, header).distinct > _FEW_VALUES]
        fates = [header for header in varied if share_of_dated_fates(table, header) > _SOME]
        if spare := [*fates, *sorted(unnamed, key=lambda header: -self._gap(built, header).mean())][:3]:
            text = f"No column is named as the year removed, but {' or '.join(map(repr, spare))} could be it."
            offers = [table.column_choice(f"{header!r} is the year removed", removed=header) for header in spare]
            if status and (dating := [header for header in unnamed if {*words_in(header)} & {*words_in(status)}]):
                offers += code_choices(table, status, built, dating[0])
            self.remarks.append(Guess(text, "removed-column", *offers, slot=table.slot))

    def _readings_with(self, taken: str, rival: str) -> list[str]:
        """A second end, that only some of the removed have, takes the place of the first in their rows alone."""
        if self._is_second_end(taken, rival):
            return [f"{rival}+{taken}"]
        readings = [f"{taken}+{rival}"] if self._is_second_end(rival, taken) else []
        if self._fill(rival) > _SOME * self._fill(taken):
            readings.append(rival)
        return readings

    def _is_second_end(self, first: str, header: str) -> bool:
        has_both = len(self._gap(first, header)) > MOSTLY * np.isfinite(self._years(header)).sum()
        return bool(has_both and self._fill(header) < MOSTLY * self._fill(first) and self._follows(first, header))

    def _ask_about_other_ends(self, taken: str, others: list[str]) -> None:
        """Some registers have a column for each way to go. Those are filled on different rows, or agree."""
        is_free = np.isnan(self._years(taken))

        def is_another_end(header: str) -> bool:
            if not 0 < self._fill(header) < MOSTLY:
                return False
            alone, gap = is_free[np.isfinite(self._years(header))].mean(), self._gap(taken, header)
            is_apart = self._fill(header) < MOSTLY * is_free.mean() and alone > max(MOSTLY, (1 + is_free.mean()) / 2)
            return bool(is_apart or (alone > _SOMETIMES_ALONE and len(gap) and np.median(np.abs(gap)) <= 1))

        ends = list(filter(is_another_end, others))[:3]
        if ends:
            text = f"Only {taken!r} ends a life here, though other assets have a year in {', '.join(map(repr, ends))}."
            choice = self.table.column_choice("Those are removals too", removed="+".join([taken, *ends]))
            self.remarks.append(Guess(text, "other-ends", choice, slot=self.table.slot))

    def _count(self) -> None:
        if (header := self.headers.get("count")) is None:
            return
        table = self.table
        if not holds_numbers(table, header):
            del self.headers["count"]
        elif "id" in self.headers:  # there, a quantity is as likely to be metres or spans
            del self.headers["count"]
            choice = table.column_choice(f"{header!r} counts assets", count=header)
            text = f"Each row counts as one asset, though {header!r} could be a number of assets."
            self.remarks.append(Guess(text, "count-column", choice, slot=table.slot))
        else:
            self.remarks.append(Note(f"Each row counts as the number of assets in {header!r}."))

    def _id(self) -> None:
        """An id that repeats may name a site, whose units a second column tells apart."""
        table, header = self.table, self.headers.get("id")
        if "id" in self.chosen:
            return
        free = [name for name in self._free(table.headers[:_MOST_COLUMNS]) if name not in self.dated]
        if header is None:
            likely = [
                name for name in free if name == table.headers[0] or role.PART_OF_ID.search(fold(name)) or "#" in name
            ]
            if unique := [name for name in likely[:20] if content(table, name).unique > UNIQUE and len(table) > 1]:
                self.headers["id"] = max(unique, key=lambda name: content(table, name).unique)
        elif content(table, header).unique < MOSTLY:
            for other in [name for name in free if role.PART_OF_ID.search(fold(name))][:10]:
                if len(set(zip(table.sample(header, 5000), table.sample(other, 5000), strict=True))) > UNIQUE * len(
                    self.sample
                ):
                    self.headers["id"] = table.combine([header, other])
                    return
            if role.ID.match(header) == WEAK:
                del self.headers["id"]
