"""Puts a case file into a study."""

from spanlife.core.common import Settings
from spanlife.core.reading.case_files import read_case
from spanlife.dashboard.study.contents import OPENED, Study, Upload


def open_case(study: Study, section: str, model: type[Settings], upload: Upload) -> None:
    """A faulty file raises, and leaves the study as it was."""
    study.settings[section] = model.parse(read_case(upload.data)).model_dump(mode="json", exclude_defaults=True)
    study.settings.pop(f"{section}-put-by", None)
    study.settings.setdefault(OPENED, {})[section] = upload.name
