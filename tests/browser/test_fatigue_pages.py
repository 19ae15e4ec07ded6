import tomllib

from playwright.sync_api import expect

CASE = """
[influence_line]
spans = [30.0]
section = 15.0
section_modulus = 0.05
[traffic]
vehicles_per_day = 1000
one_at_a_time = true
weight = 200.0
[curve]
category = "EN1993-160"
"""


def test_from_uploaded_tests_to_a_life_in_years(user):
    # The tests scatter evenly about N = 1e12 / S^3, and each vehicle gives 30 MPa: 1e12 / 30^3 / 365,000 = 101 years.
    rows = [f"{stress},{1e12 / stress**3 * factor:.0f}" for stress in (80, 120, 200) for factor in (0.5, 0.8, 1.25, 2)]
    user.open("fatigue")
    user.upload("Open a case file", "case.toml", CASE)
    expect(user.headline).to_contain_text("unlimited on EN1993-160")
    user.go_to("S-N-P builder")
    user.upload("Your fatigue tests", "tests.csv", "\n".join(["stress,cycles", *rows]))
    user.choose("Curve", "The censored lognormal fit")
    user.enter("Failure probability P (%)", 50)
    user.click("Use this curve for fatigue life")
    expect(user.headline).to_contain_text("The fatigue life is 101 years")
    assert round(tomllib.loads(user.download("Save the case").decode())["curve"]["slope"], 4) == 3


def test_an_uploaded_case_never_reads_a_path(user, tmp_path):
    (trucks := tmp_path / "trucks.csv").write_text("axles (kN),spacings (m)\n100 100,4\n")
    user.open("fatigue")
    user.upload("Open a case file", "case.toml", CASE.replace("weight = 200.0", f"records = '{trucks}'"))
    user.sees("Upload the truck records")
    user.upload("Your truck records", "trucks.csv", trucks.read_text())
    expect(user.headline).to_contain_text("The fatigue life is")


def test_an_option_keeps_its_values_while_another_is_tried(user):
    user.open("fatigue")
    user.enter("Weight (kN): mean", 350)
    expect(user.headline).to_contain_text("life is 21.9 years")
    user.choose("Vehicles", "A mix of classes")
    expect(user.headline).not_to_contain_text("life is 21.9 years")
    user.choose("Vehicles", "One distribution of weight")
    expect(user.headline).to_contain_text("life is 21.9 years")


def test_from_a_loggers_file_to_a_verdict(user):
    rows = "".join(f"{60 * n},{n % 2 * 50},{n % 2 * 300}\n" for n in range(99))
    user.open("fatigue")
    user.upload("Open a case file", "case.toml", '[history]\nfile = "log.csv"\n[curve]\ncategory = "EN1993-71"\n')
    user.upload("Your record or histogram", "log.csv", f"Time (s),G1,G2\n{rows}".replace("G1,G2", "Strain 1,Strain 2"))
    expect(user.headline).to_contain_text("10.9 years. That is at 'Strain 2'")
    user.choose("Gauge to draw", "Strain 1")
    assert not user.errors
    user.click("Design life and growth")
    user.enter("Design life (years)", 10)
    expect(user.headline).to_contain_text("It passes at a design life of 10 years")
    user.tab("Chance of failure")
    user.click("Work out the chance of failure")
    user.click("It is the 5 % curve")
    user.sees("Index 3.8 reached")
    expect(user.page.get_by_test_id("stMain")).not_to_contain_text("invented example")


def test_a_doubt_about_the_curve_is_settled_where_it_stands(user):
    user.open("")
    quiet = "Time (s),Stress (MPa)\n" + "".join(f"{n},{n % 2 * 3}\n" for n in range(600))
    user.upload("Drop any file", "quiet.csv", quiet)
    user.open("fatigue")
    user.sees("far outside its tests")
    user.click("Set the curve and the service")
    user.page.get_by_role("dialog").get_by_role("combobox", name="Curve", exact=True).click()
    user.page.get_by_role("option", name="A design code's category").click()
    user.settle()
    user.click("Done")
    expect(user.page.get_by_text("far outside its tests")).to_have_count(0)
