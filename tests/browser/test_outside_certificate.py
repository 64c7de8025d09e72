from playwright.sync_api import expect


def test_certificate_is_pasted_mended_by_keyboard_and_saved(visitor):
    page = visitor.page
    visitor.log_in("technician")
    visitor.press("Standards")
    page.get_by_role("link", name="GB-50").first.click()
    visitor.press("Record an outside certificate")
    visitor.fill({"Issuer": "Institute", "Certificate number": "X-1", "Date of calibration": "2020-01-31"})
    page.set_input_files("[name=pdf]", {"name": "x.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.7 x"})
    visitor.fill({"Paste the table": "Nominal (mm)\tCorreção (nm)\tU (nm)\n50\t-35,0\t75\n60\t1\t80"})
    visitor.press("Read the table")
    expect(visitor.box("Figure")).to_have_value("-35.0")

    page.get_by_role("button", name="Remove the line").last.click()
    visitor.press("Piece")
    page.keyboard.type("A\n")
    for cell in ("B", "100", "12o", "90"):
        page.keyboard.type(cell)
        page.keyboard.press("Tab")
    page.keyboard.press("Control+Enter")
    expect(page.locator("#line-2 .errorlist")).to_contain_text("12o")
    page.locator("#line-2 [name=line-figure]").fill("120")
    visitor.press("Save")

    expect(page.locator("tr", has_text="−35.0").first).to_contain_text("A")
    expect(page.locator("tr", has_text="120").first).to_contain_text("B")
    assert visitor.download("Download the PDF") == b"%PDF-1.7 x"
