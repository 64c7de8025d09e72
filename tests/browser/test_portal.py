"""From an invitation to a downloaded certificate, and on to its public page."""

from tests.laboratory import PASSWORD
from tests.mail.post import collect, link_in
from tests.services.servers import wait_until


def test_invited_person_downloads_a_certificate_that_its_public_page_knows(visitor, demo):
    page = visitor.page
    collect(demo.home)
    visitor.log_in("technician")
    page.goto("/customers/1/")
    visitor.press("Invite a person")
    visitor.fill({"Name": "Ana Lima", "E-mail": "ana@example.com"})
    visitor.choose("Language", "English")
    visitor.press("Send the invitation")
    visitor.sees("Invited")
    wait_until(lambda: any((demo.home / "mail").glob("*.eml")), timeout=60, what="the invitation")

    page.context.clear_cookies()
    page.goto(link_in(*collect(demo.home)))
    visitor.fill({"New password": PASSWORD, "New password confirmation": PASSWORD})
    visitor.press("Set the password and log in")
    visitor.sees("Your instruments")
    page.locator("tr", has_text="Certificate issued").get_by_role("link").first.click()
    visitor.sees("History of results:")
    pdf = visitor.download("Download the PDF")
    page.locator("tr", has_text="Download the PDF").get_by_role("link").first.click()
    public = page.locator("a[href^='/c/']").get_attribute("href")

    page.context.clear_cookies()
    page.goto(public)
    page.set_input_files("[type=file]", {"name": "copy.pdf", "mimeType": "application/pdf", "buffer": pdf})
    visitor.sees("copy.pdf is the issued file")
