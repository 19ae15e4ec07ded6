"""Plant accounts on the command line."""

from spanlife.core.plant.account_fit import Bands
from spanlife.core.reading.ledgers.records import RecordSettings
from spanlife.dashboard.commands.files import FILES, READING, put_table
from spanlife.dashboard.commands.flags import Given, flags_of
from spanlife.dashboard.inputs.curve.options import CURVE_TABLE, put_curve_table
from spanlife.dashboard.inputs.plant.source import SECTION, SLOT, PlantOptions
from spanlife.dashboard.study.contents import Study

_OF_A_REGISTER = (
    "--observed", "--exclude-built", "--exclude-duplicates", "--undated-in-window", "--exact-dates", "--join-periods",
)  # fmt: skip
"""They settle the doubts on a plant file that is a ledger of assets."""
PLANT_FLAGS = [
    *flags_of(Bands, SECTION, within=("bands",)),
    *flags_of(PlantOptions, SECTION, "--as-of"),
    *flags_of(RecordSettings, SECTION, *_OF_A_REGISTER, within=("assets",)),
    *READING,
    CURVE_TABLE,
]


def put_plant(study: Study, given: Given) -> None:
    put_table(study, SLOT, given[FILES])
    put_curve_table(study, given)
