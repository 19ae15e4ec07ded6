"""Cells merged down several rows. A workbook stores the value in the first alone, and a blank passes for standing."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import Ints

Merged = Literal["repeat", "blank"]


class Unmerged(NamedTuple):
    cells: Mapping[str, pa.ChunkedArray]
    headers: tuple[str, ...]
    """The columns in which a value is merged over a further row of the table."""
    taken: Merged


def unmerge(cells: Mapping[str, pa.ChunkedArray], merges: Ints, body: Ints, chosen: Merged | None) -> Unmerged:
    """`merges` has a first row, a last row and a column for each. `body` lists the rows of data."""
    if not len(merges):
        return Unmerged(cells, (), "blank")
    names, height = list(cells), len(next(iter(cells.values())))
    rows, is_body = np.arange(height), np.zeros(height, bool)
    is_body[body] = True
    own, shared, sources = np.zeros(height, int), np.zeros(height, int), {}
    leads_with_own = np.zeros(height, bool)
    for index, name in enumerate(names):
        filled = pc.not_equal(cells[name], "").to_numpy()
        first, last = merges[(merges[:, 2] == index) & (merges[:, 0] < height), :2].T
        kept = is_body[first] & filled[first]
        reach = np.full(height, -1)
        reach[first[kept]] = last[kept]
        source = np.maximum.accumulate(np.where(reach >= 0, rows, 0))
        covered = is_body & (rows > source) & (rows <= reach[source])
        if covered.any():
            sources[name] = np.where(covered, source, rows)
        leads_with_own |= filled & ~covered & (own + shared == 0)
        own, shared = own + (filled & ~covered), shared + covered
    if not sources:
        return Unmerged(cells, (), "blank")
    # A row that is mostly merged with the one above, as for a bridge's further spans, is no record of its own.
    is_record = (leads_with_own | (own > shared))[shared > 0]
    taken = chosen or ("repeat" if is_record.mean() >= 0.5 else "blank")
    repeated = {name: cells[name].take(source) for name, source in sources.items() if taken == "repeat"}
    return Unmerged({**cells, **repeated}, tuple(sources), taken)
