"""What the reliability of a system rests on, in words."""

from spanlife.core.common import plural
from spanlife.core.system.case import Chlorides, Member
from spanlife.core.system.curve import reliability_index
from spanlife.dashboard.analyses.system.analysis import Outcome
from spanlife.dashboard.findings.phrases import exact, those_that_apply, variable

_MOST_DESCRIBED = 6


def assumptions(outcome: Outcome) -> list[str]:
    case, options, load = outcome.case, outcome.options, outcome.case.live_load
    index, more = reliability_index(options.target), len(case.members) - _MOST_DESCRIBED
    correlation = "as in the case's matrix" if isinstance(case.correlation, tuple) else f"{case.correlation or 0:g}"
    return those_that_apply(
        f"The system is {case.system}, with {plural(len(case.each_member), 'member')}.",
        "Loads and strengths share one unit.",
        case.adjacent > 1 and f"It fails once {case.adjacent} neighbouring members do.",
        f"The live load is {variable(load)}, at a yearly rate of {exact(load.rate)}.",
        load.growth and f"It grows {100 * load.growth:g} % a year.",
        case.dead_load.mean and f"The dead load is {variable(case.dead_load)}.",
        *(
            f"The model factor on {name} is {variable(factor)}."
            for name, factor in (("load", case.load_model), ("strength", case.strength_model))
            if factor.is_random or factor.mean != 1
        ),
        *(_member(number, member) for number, member in enumerate(case.members[:_MOST_DESCRIBED], start=1)),
        more > 0 and f"The workbook has the other {more}.",
        f"The correlation between strengths is {correlation}, and between decays {case.decay_correlation or 0:g}.",
        case.survived and f"It has stood for {case.survived:g} years.",
        case.proof_load
        and f"It carried a proof load of {exact(case.proof_load.load)} in year {case.proof_load.year:g}.",
        *(
            f"In year {each.year:g}, member {each.member} had {100 * each.strength_left:g} ± {100 * each.error:g} % "
            "of its strength."
            for each in case.measured
        ),
        *(
            f"In year {each.year:g}, these members are {'replaced' if each.kind == 'replace' else 'repaired'}: "
            f"{', '.join(map(str, each.members))}."
            for each in case.repairs
        ),
        f"The target is a {options.basis} index of {index:.2f}"
        + (f" ({options.target_code})." if options.target_code else "."),
    )


def _member(number: int, member: Member) -> str:
    start = (
        "chlorides reach the bars"
        if isinstance(member.initiation, Chlorides)
        else f"year {variable(member.initiation)}"
    )
    parts = those_that_apply(
        f"strength {variable(member.strength)}",
        member.stiffness != 1 and f"stiffness {exact(member.stiffness)}",
        member.action_coefficient and f"load effect {exact(member.action_coefficient)} for each unit of load",
        member.post_failure is not None and f"keeps {100 * member.post_failure:g} % of it once failed",
        member.decays
        and f"loses a share of {variable(member.k1)} × t{f'^{member.exponent:g}' * (member.exponent != 1)}"
        + f" less {variable(member.k2)} × t²" * bool(member.k2.mean)
        + f", with t in years since {start}",
    )
    return f"{member.name or f'Entry {number}'}{f' (× {member.count})' * (member.count > 1)}: {'; '.join(parts)}."
