import pytest

from spanlife.core.common import InputError
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.report.contents import compile_report
from spanlife.dashboard.report.html import report_html
from spanlife.dashboard.study import kept_results
from spanlife.dashboard.study.file import open_study, save_study
from spanlife.dashboard.study.workbench import Workbench


def keep(bench, name, called="<b>First</b>"):
    analysis = ANALYSES[name]
    kept_results.keep(bench.study, name, called, analysis.findings(bench), analysis.compared_by(bench))


@pytest.mark.parametrize("name", ANALYSES)
def test_a_result_of_every_page_can_be_kept_and_is_drawn_where_its_chart_has_axes(name):
    keep(bench := Workbench(), name)
    bench.study = open_study(save_study(bench.study))
    findings = ANALYSES[name].findings(bench)
    assert findings.sections[-1].blocks()[1].startswith("<b>First</b>. Example: ")
    if name not in ("depreciation", "reasons"):
        assert findings.lead()[0].figure.data[-1].name == "Kept: &lt;b&gt;First&lt;/b&gt;"


def test_the_report_lists_the_settings_that_differ_and_the_kept_numbers_stay():
    keep(bench := Workbench(), "renewal", "Fifty")
    before = ANALYSES["renewal"].findings(bench).headline
    bench.study.settings |= {"renewal": {"horizon": 20}, "report": {"renewal": True}}
    differing = ANALYSES["renewal"].findings(bench).sections[-1].blocks()[-1].frame
    assert differing.to_numpy().tolist() == [["Years ahead", "20", "50"]]
    assert before in report_html(compile_report(bench)).decode()
    with pytest.raises(InputError, match="already called"):
        keep(bench, "renewal", "Fifty")
