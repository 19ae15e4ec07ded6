import re
import tomllib

from playwright.sync_api import expect


def last_point(user):
    script = "plot => plot._fullData.find(trace => trace.name == 'The system').y.at(-1)"
    return user.page.locator(".js-plotly-plot").first.evaluate(script)


def test_editing_a_member_changes_the_curve_and_the_saved_case(user):
    user.open("system")
    expect(user.headline).to_contain_text("by year 75 is 4.")
    before = last_point(user)
    user.click("Edit the members")
    user.page.get_by_role("dialog").get_by_test_id("data-grid-canvas").first.click(
        position={"x": 60, "y": 52}, force=True
    )
    for key in ("ArrowRight", "ArrowRight", "Enter"):
        user.page.wait_for_timeout(300)
        user.page.keyboard.press(key)
    cell = user.page.locator("#portal input")
    cell.fill("150")
    user.page.wait_for_timeout(300)
    cell.press("Enter")
    user.settle()
    user.click("Decay")
    user.press("Done")
    expect(user.headline).not_to_contain_text("by year 75 is 4.")
    user.settle()
    assert last_point(user) > 2 * before
    assert tomllib.loads(user.download("Save the case").decode())["members"][0]["resistance"]["mean"] == 150
    user.sees("These are still the example's values")


def test_a_faulty_entry_is_named_by_its_label(user):
    user.open("system")
    for text, answer in (("10 x", "“Years” in entry 2: should be a number"), ("10,20,40", "by year 40 is")):
        user.page.get_by_role("textbox", name="Years").fill(text)
        user.page.keyboard.press("Enter")
        user.sees(answer)


def test_a_faulty_case_file_leaves_the_work_as_it_was(user):
    user.open("system")
    user.upload("Open a case file", "case.toml", 'sistem = "fail-safe"')
    assert "sistem is not a known key" in user.errors[0]
    expect(user.headline).to_contain_text("by year 75 is 4.")


def test_a_standing_bridge_is_held_against_a_code_and_given_a_year_of_repair(user):
    user.open("system")
    user.choose("Example", "A standing five-girder bridge")
    expect(user.headline).to_contain_text("Given what was observed")
    user.click("Target reliability")
    user.choose("Target", "4.2: JCSS, moderate, normal")
    expect(user.headline).to_contain_text("It meets the yearly target of 4.20 (JCSS")
    user.tab("When to repair")
    user.sees("repair every member by year")


def test_a_case_comes_back_after_a_slip_to_the_example(user):
    user.open("system")
    user.page.get_by_role("textbox", name="Years").fill("10,20,40")
    user.page.keyboard.press("Enter")
    user.sees("by year 40 is")
    user.click("Back to the example")
    user.sees("by year 75 is")
    user.press("Undo")
    user.sees("by year 40 is")


def test_from_a_girders_drawings_to_a_report_with_no_k1_and_no_distribution(user):
    user.open("system")
    user.press("Start my own")
    user.press("Assess this bridge")
    assert "Still to be given: Nominal yield strength" in user.errors[0]
    user.choose("Strength is known from", "A load rating")
    user.choose("Faces that corrode", "2")
    user.choose("Corrosivity of the site", "C4")
    for label, value in {
        "Nominal yield strength (MPa)": 355, "Rating factor": 1, "Rated live load effect (kNm)": 1100,
        "Dead load factor": 1.25, "Live load factor": 1.75, "Resistance factor": 1, "Dead load effect (kNm)": 900,
        "Dead load: coefficient of variation (%)": 7, "Characteristic live load effect (kNm)": 1300,
        "Its return period (years)": 75, "Yearly largest live load: coefficient of variation (%)": 18,
        "Plate thickness (mm)": 20, "Life of the coating (years)": 15,
    }.items():  # fmt: skip
        user.enter(label, value)
    user.press("Assess this bridge")
    expect(user.headline).to_contain_text(re.compile(r"^The chance that the system has failed by year 100 is 1\.\d+"))
    user.click("In the report")
    user.go_to("Study and report")
    report = user.download("Download the report").decode()
    assert all(text in report for text in ("3308.4", "853.024", "The most likely failure point"))
    assert ">Example<" not in report
