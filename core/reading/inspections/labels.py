"""What tells the inspected assets apart in a list or on a map."""

import numpy as np
import pandas as pd

from spanlife.core.common import Floats
from spanlife.core.reading.inspections.layout import find_layout
from spanlife.core.reading.inspections.read import InspectionRecords
from spanlife.core.reading.ledgers.places import degrees, headers_like, listed_labels
from spanlife.core.reading.tables.vocabulary import TRAFFIC


def asset_labels(found: InspectionRecords) -> pd.DataFrame:
    """As last listed: the id and, where the file has them, the name, place, longitude, latitude and traffic."""

    def numbers(header: str) -> Floats:
        return np.asarray(found.column(header, as_numbers=True), float)

    labels, latest = found.assets[["id"]].copy(), found.tables[-1]
    starts = np.cumsum([0, *map(len, found.tables)])
    rows = starts[found.assets["table"].to_numpy()] + found.assets["row"].to_numpy()
    for name, texts in listed_labels(found.tables, find_layout(latest).headers().values()).items():
        labels[name] = texts.to_numpy(object)[rows]
    if position := degrees(latest, numbers):
        labels["longitude"], labels["latitude"] = position
    for header in headers_like(latest, TRAFFIC)[:1]:
        if ((traffic := numbers(header)) > 0).any():
            labels["traffic"] = np.where(traffic >= 0, traffic, np.nan)
    return labels
