from playwright.sync_api import expect
from support.data import EXAMPLES


def test_from_inspections_and_costs_to_a_printed_programme_for_two_budgets(user):
    user.open("programme")
    user.upload("Your ledger or inspections", "grades.csv", (EXAMPLES / "simulated-inspections.csv").read_bytes())
    user.sees("are the example's, and are invented")
    user.press("Multiply by 'deck area (m2)'")
    costs = "treatment,from,to,unit cost (EUR)\nseal,fair,good,300\nrebuild,poor,good,3000\n"
    user.upload("Or a file of treatments", "costs.csv", costs)
    for budget in ("3 million", "5 million"):
        user.page.get_by_role("combobox", name="Yearly budgets").fill(budget)
        user.page.keyboard.press("Enter")
        user.settle()
    user.page.keyboard.press("Escape")
    expect(user.headline).to_contain_text("With 3 million EUR a year")
    expect(user.headline).to_contain_text("with 5 million EUR")
    user.click("In the report")
    user.go_to("Study and report")
    report = user.download("Download the report").decode()
    assert all(text in report for text in ("for 3 million EUR a year", "Options compared", "rebuild"))
    assert "invented" not in report.partition("<script>")[0]
