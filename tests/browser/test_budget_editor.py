import re

from playwright.sync_api import expect


def test_stopwatch_budget_is_built_from_nothing(visitor):
    page = visitor.page
    visitor.log_in("technician")
    visitor.page.click(".more summary")
    visitor.press("Budgets")
    visitor.press("New budget")
    visitor.fill({"Title": "Stopwatch"})

    # Each pause lets an answer of the server arrive in the middle of the typing.
    model = visitor.box("Model")
    for piece in ("t = t_i", "nd +", " d_spec"):
        with page.expect_response("**/budgets/new/"):
            model.press_sequentially(piece)
    expect(page.locator(".formula msub")).to_have_count(2)
    expect(model).to_have_value("t = t_ind + d_spec")
    expect(model).to_be_focused()

    shown, error = (page.get_by_role("region", name=name, exact=True) for name in ("t_ind", "d_spec"))
    shown.get_by_label("What is known").select_option(label="Repeated readings")
    shown.get_by_label("Unit", exact=True).fill("s")
    readings = shown.get_by_label("Readings", exact=True)
    readings.fill("3,02\n3,12\n3,o2")
    expect(readings).to_have_accessible_description(re.compile("“3,o2” is not a number"))
    readings.fill("3,02\n3,12\n3,02\n3,07\n3,12\n")
    shown.get_by_role("button", name="Resolution").click()
    expect(shown.get_by_label("Smallest step")).to_be_focused()
    page.keyboard.type("10 ms")

    error.get_by_label("Value", exact=True).fill("0")
    error.get_by_label("Unit", exact=True).fill("s")
    error.get_by_role("button", name="Data sheet or limits").click()
    error.get_by_label("Limit of error, ±").fill("0.02")
    visitor.fill({"Unit of the result": "s"})
    visitor.choose("Significant digits of U", "1")
    expect(page.locator("#outcome")).to_contain_text("(3.07 ± 0.07) s")

    visitor.press("Save")
    expect(page.get_by_role("heading", level=1)).to_have_text("Stopwatch")
    visitor.press("Run Monte Carlo")
    visitor.sees("Check by Monte Carlo")
    visitor.sees("(3.07 ± 0.07) s")
    assert b"readings = [3.02, 3.12, 3.02, 3.07, 3.12]" in visitor.download("Export (TOML)")
