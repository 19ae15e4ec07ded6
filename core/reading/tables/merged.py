"""Cells merged down several rows. A workbook stores the value in the first alone, and a blank passes for standing."""

from collections.abc import Mapping
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import Ints

Merged = Literal["repeat", "blank"]


def merged_sources(cells: Mapping[str, pa.ChunkedArray], merges: Ints, body: Ints) -> dict[str, Ints]:
    """For each column with a value merged over further rows of data, the row that holds each row's value.

    `merges` has a first row, a last row and a column for each. `body` lists the rows of data.
    """
    if not len(merges):
        return {}
    rows = np.arange(len(next(iter(cells.values()))))
    is_body, sources = np.isin(rows, body), {}
    for index, name in enumerate(cells):
        first, last = merges[(merges[:, 2] == index) & (merges[:, 0] < len(rows)), :2].T
        if not len(first):
            continue
        kept = is_body[first] & pc.not_equal(cells[name], "").to_numpy()[first]
        reach = np.full(len(rows), -1)
        reach[first[kept]] = last[kept]
        source = np.maximum.accumulate(np.where(reach >= 0, rows, 0))
        if (covered := is_body & (rows > source) & (rows <= reach[source])).any():
            sources[name] = np.where(covered, source, rows)
    return sources
