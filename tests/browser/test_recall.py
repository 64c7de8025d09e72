from playwright.sync_api import expect


def test_recall_is_declared_and_decided_and_its_standard_is_refused(visitor):
    visitor.log_in("quality")
    visitor.press("Standards")
    visitor.press("W-100")
    visitor.press("Declare suspect")
    visitor.fill({"Suspect since": "2020-01-01", "Reason": "Found damaged", "Or an offset": "0,5", "Its unit": "mg"})
    visitor.press("Declare suspect")
    # 1.23 mg + 0.5 mg is beyond the 1.6 mg of the customer's weight.
    row = visitor.page.get_by_role("row").filter(has_text="PESO-12")
    expect(row).to_contain_text("1 verdict changes")
    row.get_by_role("link").click()
    visitor.sees("1.73 mg")
    visitor.sees("Pass → Fail")
    visitor.press("Back to the recall")
    row.get_by_role("checkbox").check()
    visitor.choose("Decision on the ticked runs", "Tell the customer")
    visitor.press("Record the decision")
    expect(row).to_contain_text("Tell the customer")
    assert "Metalúrgica Ipê Amarelo" in visitor.download("CSV").decode()

    visitor.log_in("technician")
    visitor.page.get_by_role("row").filter(has_text="PESO-13").get_by_role("link").click()
    visitor.press("Readings and standards")
    visitor.box("100 g, Diferença em relação ao peso de referência 1").fill("0.412")
    visitor.press("Save and evaluate")
    visitor.sees("Standard W-100 was out of service on this run's date")
    expect(visitor.page.get_by_role("button", name="Submit for approval")).to_have_count(0)
