"""The list of analyses, which the navigation, the home page, the command line and the report all follow."""

from pathlib import Path

import spanlife.pages
from spanlife.dashboard.analyses import curves, depreciation, fatigue, reasons, renewal, snp, survival, system
from spanlife.dashboard.contract import Analysis

_IN_MENU_ORDER = (survival, reasons, renewal, curves, depreciation, snp, fatigue, system)
ANALYSES: dict[str, Analysis] = {folder.ANALYSIS.name: folder.ANALYSIS for folder in _IN_MENU_ORDER}


def page_path(name: str) -> Path:
    return Path(spanlife.pages.__file__).with_name(f"{name}.py")
