"""The survival analysis: life data in, curves, fits and warnings out."""

from dataclasses import dataclass

from spanlife.core.common import InputError
from spanlife.core.life.cautions import fit_cautions
from spanlife.core.life.cohort import Cohort
from spanlife.core.life.data import LifeData
from spanlife.core.life.family_fits import FAMILIES
from spanlife.core.life.observed import LogRank, log_rank, observe
from spanlife.core.life_model import LifeModel


@dataclass(frozen=True, eq=False)
class SurvivalResult:
    data: LifeData
    overall: Cohort
    groups: tuple[Cohort, ...]
    log_rank: LogRank | None

    @property
    def group_warnings(self) -> list[str]:
        if not self.overall.lifetimes.removed:
            return []
        return [f"{group.name}: {text}" for group in self.groups for text in fit_cautions(group.lifetimes, group.fit)]


def analyse_survival(model: LifeModel) -> SurvivalResult:
    overall, groups = model.overall, tuple(model.groups.values())
    if overall.weibull and not overall.fit:
        raise InputError(f"The {FAMILIES[overall.family]} has no finite fit to these data. Choose another family.")
    test = log_rank([observe(part.lifetimes, overall.whole_curve.age) for part in groups]) if len(groups) > 1 else None
    return SurvivalResult(model.data, overall, groups, test)
