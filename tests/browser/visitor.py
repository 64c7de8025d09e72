"""A person at a browser. Leaving the block fails on any script error, blocked resource or server error."""

from pathlib import Path

from playwright.sync_api import expect


class Visitor:
    def __init__(self, browser, address, passwords, **context):
        self.passwords = passwords
        self.page = browser.new_context(base_url=address, **{"locale": "en-GB"} | context).new_page()
        self.faults = []
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("console", lambda note: "Content Security Policy" in note.text and self.faults.append(note.text))
        self.page.on("response", lambda response: response.status >= 500 and self.faults.append(response.url))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.page.context.close()
        assert self.faults == []

    def log_in(self, login):
        self.login = login
        self.page.context.clear_cookies()
        self.page.goto("/login/")
        self.page.fill("[name=username]", login)
        self.page.fill("[name=password]", self.passwords[login])
        self.page.keyboard.press("Enter")
        expect(self.page.locator(".menu")).to_be_visible()

    def press(self, name):
        """The first button or link with this name."""
        button, link = (self.page.get_by_role(role, name=name, exact=True) for role in ("button", "link"))
        button.or_(link).first.click()

    def sign(self, name):
        """Press a button that needs the password again."""
        self.page.fill("[name=password]", self.passwords[self.login])
        self.press(name)

    def box(self, label):
        return self.page.get_by_label(label, exact=True).first

    def fill(self, boxes):
        for label, text in boxes.items():
            self.box(label).fill(text)

    def choose(self, label, words):
        """The option that contains these words."""
        box = self.box(label)
        box.select_option(box.locator("option", has_text=words).first.get_attribute("value"))

    def sees(self, text):
        expect(self.page.locator("main")).to_contain_text(text)

    def download(self, name):
        with self.page.expect_download() as download:
            self.press(name)
        return Path(download.value.path()).read_bytes()
