from playwright.sync_api import expect


def test_desk_receives_a_known_and_a_new_instrument_and_finds_it_again(visitor):
    page = visitor.page
    visitor.log_in("technician")
    visitor.press("Receive instruments")
    visitor.fill({"Customer": "aur"})
    expect(page.locator("#customers option")).to_have_attribute("value", "Aurora Precision Tools")
    visitor.fill({"Customer": "Aurora Precision Tools", "Code, serial number or label": "87-40311"})
    page.keyboard.press("Enter")
    page.keyboard.type("Scratched")
    visitor.press("+ Add an instrument")
    page.keyboard.type("NEW-9")
    page.keyboard.press("Tab")
    page.keyboard.type("In its box")
    visitor.press("Save")
    visitor.sees("This owner has no such instrument")
    page.fill("[name=form-3-description]", "Caliper")
    visitor.press("Save")
    for text in ("DMM-07", "Scratched", "NEW-9 · Caliper", "In its box"):
        visitor.sees(text)
    assert visitor.download("Print the receipt").startswith(b"%PDF")
    visitor.fill({"Search, or scan a label": "new-9"})
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text("NEW-9")
