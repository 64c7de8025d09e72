"""One sitting at the bench, through all that can go wrong with it."""

from playwright.sync_api import expect

from tests.browser.visitor import Visitor

PASTE = """(box, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def cell(visitor, row, column):
    return visitor.page.locator("tr.point").nth(row).locator("input").nth(column)


def says(visitor, words):
    expect(visitor.page.locator("#status")).to_contain_text(words)


def enter(visitor, row, column, text):
    cell(visitor, row, column).fill(text)
    visitor.page.keyboard.press("Enter")


def start(visitor):
    visitor.log_in("technician")
    visitor.fill({"Search, or scan a label": "87-40311"})
    visitor.page.keyboard.press("Enter")
    visitor.press("Start a run")
    visitor.choose("Procedure", "Multimeter")
    visitor.fill({"Condition on receipt": "As new"})
    visitor.press("Start the run")
    visitor.choose("Multifunction calibrator", "CAL-01")


def keyboard_and_paste(visitor):
    keys = visitor.page.keyboard
    visitor.fill({"Temperature (°C)": "31"})
    cell(visitor, 0, 0).focus()
    visitor.sees("outside the procedure's")
    keys.type("-3,601\n-3.600")
    keys.press("Tab")
    keys.type("-3,601\n-3,600\n-3,601\n")
    expect(cell(visitor, 1, 0)).to_be_focused()
    for key, place in (("Down", (2, 0)), ("Right", (2, 1)), ("Up", (1, 1)), ("Left", (1, 0))):
        keys.press(f"Arrow{key}")
        expect(cell(visitor, *place)).to_be_focused()
    cell(visitor, 1, 4).evaluate(PASTE, "1\t2")
    expect(visitor.page.locator("#misfit")).to_be_visible()
    cell(visitor, 1, 0).evaluate(PASTE, "0,401\t0,402\t4,01\t0,401\t0,402\r\n2.001\t\t2.003\r\n")
    says(visitor, "Everything is saved")
    expect(cell(visitor, 2, 2)).to_have_value("2.003")
    expect(cell(visitor, 1, 2)).to_have_attribute("data-mark", "slip")
    expect(visitor.page.locator("[id^=u-]").nth(1)).not_to_be_empty()


def corrections(visitor):
    enter(visitor, 1, 2, "0,401")
    enter(visitor, 0, 1, "-3,601")
    expect(visitor.page.locator(".problem:visible")).to_have_count(2)
    visitor.fill({"Reason for corrections": "Slipped a key"})
    visitor.page.keyboard.press("Enter")
    says(visitor, "Everything is saved")
    expect(cell(visitor, 1, 2)).to_have_attribute("data-mark", "")


def lost_connection_and_reload(visitor):
    page = visitor.page
    page.context.set_offline(True)
    enter(visitor, 2, 1, "2,002")
    says(visitor, "No connection")
    page.context.set_offline(False)
    says(visitor, "Everything is saved")
    cell(visitor, 2, 3).fill("2,00")
    page.reload()
    expect(cell(visitor, 2, 3)).to_have_value("2,00")
    enter(visitor, 2, 3, "2,004")
    says(visitor, "Everything is saved")


def expired_login(visitor):
    context = visitor.page.context
    context.clear_cookies()
    enter(visitor, 2, 4, "2,005")
    says(visitor, "Your login has ended")
    bench = visitor.page
    with context.expect_page() as opened:
        visitor.press("Log in again")
    visitor.page = opened.value
    visitor.log_in("technician")
    visitor.page.close()
    visitor.page = bench
    says(visitor, "Everything is saved")


def two_editors(first, second):
    second.log_in("technician")
    second.page.goto(first.page.url)
    for column, text in enumerate(["2.001", "2.002", "2.003", "2.004", "2.005"]):
        expect(cell(second, 2, column)).to_have_value(text)
    second.page.context.set_offline(True)
    for visitor, reading, remark in ((first, "3.601", "First's"), (second, "3.609", "Second's")):
        visitor.fill({"Remarks for the certificate": remark})
        enter(visitor, 3, 0, reading)
    enter(second, 3, 1, "3.602")
    says(first, "Everything is saved")
    second.page.context.set_offline(False)
    second.sees("Somebody else saved “3.601”")
    second.sees("Somebody else saved “First's”")
    second.press("Keep theirs")
    expect(cell(second, 3, 0)).to_have_value("3.601")
    second.press("Use mine")
    says(second, "Everything is saved")
    first.press("Save")
    first.sees("Saved.")
    expect(cell(first, 3, 1)).to_have_value("3.602")
    expect(first.box("Remarks for the certificate")).to_have_value("Second's")


def test_nothing_typed_at_the_bench_is_lost(browser, demo):
    with (
        demo.serving() as address,
        Visitor(browser, address, demo.passwords) as first,
        Visitor(browser, address, demo.passwords) as second,
    ):
        start(first)
        for step in (keyboard_and_paste, corrections, lost_connection_and_reload, expired_login):
            step(first)
        two_editors(first, second)
        first.press("Back to the run")
        expect(first.page.get_by_role("cell", name="Slipped a key")).to_have_count(2)
