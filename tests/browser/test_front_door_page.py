from playwright.sync_api import expect
from support.data import EXAMPLES


def test_from_a_dropped_file_to_its_answer_and_a_short_report(user):
    user.open("")
    user.upload("Drop any file", "mine.csv", (EXAMPLES / "simulated-inspections.csv").read_bytes())
    expect(user.page.locator("h1")).to_have_text("Condition")
    expect(user.page.get_by_test_id("stSidebar")).to_contain_text("mine.csv is a list of inspection grades")
    user.click("In the report")
    headline = user.headline.inner_text().replace("\u00a0", " ")
    user.open("")
    user.sees(headline)
    user.upload("Drop any file", "other.csv", "built\n1970\n")
    user.sees("Does it replace 'mine.csv'?")
    user.click("Leave it out")
    user.go_to("Study and report")
    report = user.download("Download the report").decode()
    assert headline in report
    assert report.count("<figure>") == 2


def test_a_file_that_was_taken_for_the_wrong_thing_is_put_right(user):
    user.open("")
    user.upload("Drop any file", "data.csv", "stress,cycles\n100,2000000\n150,600000\n200,250000\n")
    user.sees("3 rows are a histogram")
    user.choose("Kind of file", "Fatigue tests")
    user.sees("3 rows are 3 tests")
    user.click("Go on to S-N-P builder")
    expect(user.page.locator("h1")).to_have_text("S-N-P builder")


def test_a_dropped_study_opens_on_its_findings_and_can_be_undone(user):
    def work_to(year):
        user.go_to("System reliability")
        user.page.get_by_role("textbox", name="Years").fill(f"10,20,{year}")
        user.page.keyboard.press("Enter")
        user.sees(f"by year {year} is")

    user.open("")
    work_to(30)
    user.go_to("Study and report")
    saved = user.download("Save the study")
    work_to(50)
    user.page.get_by_test_id("stHeader").get_by_role("link", name="Spanlife").click()  # a reload would end the history
    user.upload("Drop any file", "saved.zip", saved)
    user.click("Replace")
    user.sees("by year 30 is")
    user.press("Undo")
    user.sees("by year 50 is")
