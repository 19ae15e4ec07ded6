"""The report speaks to a reader who has no controls, and says each thing once."""

import html
import re

import pytest
from support.data import EXAMPLES

from spanlife.core.common import InputError
from spanlife.core.remarks import Note, Remark
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.report.contents import compile_report
from spanlife.dashboard.report.html import report_html
from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.workbench import Workbench


def words(report):
    return html.unescape(re.sub(r"(?s)<(script|style).*?</\1>", "", report_html(report).decode()))


def test_no_report_names_a_control_or_a_raw_key():
    text = words(compile_report(Workbench(Study({}, {"report": dict.fromkeys(ANALYSES, True)})), is_full=True))
    assert re.findall(r"(?i)sidebar|\bclick|\bbutton|>(?:True|False)<|>[a-z_]+[._][a-z_.]+<", text) == []


def test_the_summary_says_what_was_studied_and_each_remark_is_printed_once():
    ledger = Upload("north.csv", (EXAMPLES / "simulated-bridges.csv").read_bytes())
    chosen = {"survival": True, "renewal": True, "risk": True, "subject": "The county's bridges."}
    report = compile_report(Workbench(Study({"ledger": ledger}, {"report": chosen})))
    text = words(report)
    summary = text.partition("<section")[0]
    assert re.search(r"(?s)The county's bridges.*north.csv: [\d,]+ rows are.*<figure>.*What is in doubt", summary)
    remarks = {remark for chapter in report.chapters for remark in chapter.findings.remarks}
    assert sum(len(chapter.findings.remarks) for chapter in report.chapters) > len(remarks)
    assert [remark for remark in remarks if text.count(remark) != 1] == []


def test_visiting_a_page_does_not_put_it_in_the_report():
    with pytest.raises(InputError, match="nothing to report"):
        compile_report(Workbench(Study({}, {"ran": {"survival": True}})))


def test_warnings_go_by_how_much_of_the_data_they_concern():
    few, some, many = Remark("few").concerning(0.0005), Remark("some").concerning(0.01), Note("many").concerning(0.2)
    found = Findings("", [], [few, some, "plain", Note("note"), many], list, [], "", None)
    assert (found.warnings, found.notes) == (["many", "plain", "some"], ["few", "note"])
