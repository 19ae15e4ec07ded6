"""Puts a case into a study."""

import copy
from collections.abc import Mapping
from typing import Any

from spanlife.core.cases import FROM_EXAMPLE
from spanlife.core.common import Settings
from spanlife.core.reading.case_files import read_case
from spanlife.dashboard.study.contents import OPENED, SETTLED, Study, Upload
from spanlife.dashboard.study.origins import topic_of


def close_case(study: Study, section: str) -> None:
    """Back to the example, with nothing left of the case."""
    study.settings.pop(section, None)
    study.settings.pop(f"{section}-put-by", None)
    study.settings.get(OPENED, {}).pop(section, None)
    study.settings.get(SETTLED, {}).get("", {}).pop(topic_of(section), None)


def start_case(study: Study, section: str, values: Mapping[str, Any]) -> None:
    close_case(study, section)
    study.settings[section] = copy.deepcopy(dict(values))


def open_case(study: Study, section: str, model: type[Settings], upload: Upload) -> None:
    """A faulty file raises, and leaves the study as it was."""
    given = read_case(upload.data)
    values = model.parse(given).model_dump(mode="json", exclude_defaults=True)
    if FROM_EXAMPLE in given:
        values[FROM_EXAMPLE] = given[FROM_EXAMPLE]
    start_case(study, section, values)
    study.settings.setdefault(OPENED, {})[section] = upload.name
