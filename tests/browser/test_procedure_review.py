"""A procedure from nothing to its approval, and another through revision, return and approval, in Chromium."""

from playwright.sync_api import expect


def write_budget(visitor):
    visitor.fill({"Model": "E = shown - applied"})
    shown, applied = (visitor.page.get_by_role("region", name=name) for name in ("shown", "applied"))
    shown.get_by_label("What is known").select_option("readings")
    shown.get_by_label("Readings", exact=True).fill("10.01; 10.02; 10.03")
    shown.get_by_label("Unit", exact=True).fill("V")
    applied.get_by_label("Value", exact=True).fill("10")
    applied.get_by_label("Unit", exact=True).fill("V")
    visitor.fill({"Unit of the result": "mV"})
    visitor.press("Save")


def accept_findings(visitor, reason):
    for box in visitor.page.get_by_label("Reason to accept it").all():
        box.fill(reason)
    visitor.press("Accept those with a reason")
    expect(visitor.page.locator("#findings")).to_contain_text(reason)


def test_procedure_is_built_from_nothing_tried_and_approved(visitor):
    visitor.log_in("technician")
    visitor.press("Procedures")
    visitor.press("New procedure")
    visitor.fill({"Code": "PM-1", "Title": "Panel meter", "Method": "Apply each voltage."})
    visitor.fill({"Standard": "Voltage source", "Kind": "calibrator"})
    visitor.press("Save and add a function")
    visitor.fill({"Name": "DC voltage", "Unit of the points": "V", "Fixed points": "5; 10"})
    visitor.press("Save and write the budget")
    write_budget(visitor)

    applied = visitor.page.get_by_role("group", name="applied")
    expect(applied.get_by_label("Standard", exact=True)).to_be_hidden()
    applied.get_by_label("Comes from").select_option("standard")
    expect(applied.get_by_label("Standard", exact=True)).to_be_visible()
    visitor.choose("The instrument's indication", "shown")
    visitor.press("Save")
    visitor.sees("The value of “Voltage source”")

    visitor.press("Try it")
    visitor.fill({"Readings": "point;shown 1;shown 2;shown 3\n5;5,01;5,03;5,05"})
    visitor.press("Evaluate")
    visitor.sees("(30 ± 52) mV")  # s = 20 mV over √3, times Student's 4.53 for 2 degrees of freedom
    visitor.press("Back to the procedure")
    visitor.press("Send for review")

    visitor.log_in("quality")
    visitor.page.get_by_role("link", name="PM-1").click()
    visitor.press("Approve")
    visitor.sees("the finding “no-resolution” is open")
    accept_findings(visitor, "The scatter is far larger.")
    visitor.press("Approve")
    visitor.sees("Approved by")


def test_procedure_goes_through_revision_review_and_approval(visitor):
    visitor.log_in("technician")
    visitor.press("Procedures")
    visitor.press("WT-01 rev. 1")
    visitor.press("New revision")
    visitor.press("Edit the budget")
    model = visitor.box("Model").input_value()
    visitor.fill({"Model": model.replace("- m_nom", "- (m_nom")})
    expect(visitor.page.locator("#about .errorlist")).to_be_visible()
    expect(visitor.box("Model")).to_have_value(model.replace("- m_nom", "- (m_nom"))
    visitor.fill({"Model": model, "Standard uncertainty, u": "0.2"})
    visitor.press("Save")
    visitor.press("Send for review")
    visitor.sees("It waits for a quality manager")
    revision = visitor.page.url

    visitor.log_in("quality")
    visitor.page.goto(revision)
    expect(visitor.page.locator(".changes tbody tr")).to_have_count(1)
    expect(visitor.page.locator(".changes ins")).to_contain_text("0.2")
    visitor.sees("The run's real readings")
    expect(visitor.page.locator(".effects tbody tr").first).to_contain_text("+1")
    visitor.press("Return")
    visitor.fill({"Reason": "Say where the new repeatability comes from."})
    visitor.press("Return")

    visitor.log_in("technician")
    visitor.page.goto(revision)
    visitor.sees("Say where the new repeatability comes from.")
    visitor.fill({"Comment": "From twenty weighings on the new balance."})
    visitor.press("Add the comment")
    visitor.press("Send for review")

    visitor.log_in("quality")
    visitor.page.goto(revision)
    visitor.sees("twenty weighings")
    accept_findings(visitor, "The limits of the air's density cover it.")
    visitor.press("Approve")
    visitor.sees("Revision 1 (retired)")
