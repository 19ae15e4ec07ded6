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
    user.page.get_by_test_id("data-grid-canvas").first.click(position={"x": 60, "y": 52}, force=True)
    for key in ("ArrowRight", "ArrowRight", "Enter"):
        user.page.wait_for_timeout(300)
        user.page.keyboard.press(key)
    cell = user.page.locator("#portal input")
    cell.fill("150")
    user.page.wait_for_timeout(300)
    cell.press("Enter")
    expect(user.headline).not_to_contain_text("by year 75 is 4.")
    user.settle()
    assert last_point(user) > 2 * before
    assert tomllib.loads(user.download("Save the case").decode())["members"][0]["resistance"]["mean"] == 150
    edited = user.headline.inner_text()
    user.click("Decay")
    assert user.headline.inner_text() == edited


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
    user.click("Does it meet the code?")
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
    user.click("Bring back the earlier case")
    user.sees("by year 40 is")
