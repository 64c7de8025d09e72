"""Somebody at the editor without a browser: they post exactly what the page's form holds."""

from lxml import html

from labcal.procedures.models import SavedBudget


def form_values(page):
    """As a browser sends them: it drops the line end that opens a text area, and sends the others as CR LF."""
    form = page.get_element_by_id("editor")
    areas = {area.name for area in form.iter("textarea")}
    return {
        name: (text.removeprefix("\n") if name in areas else text).replace("\n", "\r\n")
        for name, text in form.form_values()
    }


class Sitting:
    def __init__(self, client, address):
        self.client, self.address = client, address
        self._read(client.get(address))

    def _read(self, response):
        assert response.status_code == 200
        self.page = html.fromstring(response.content.decode())
        self.values = form_values(self.page)

    def name(self, row, box):
        """The last box of this name under the quantity with this symbol."""
        prefix = next(key[:-4] for key, text in self.values.items() if key.endswith("-name") and text == row)
        return [key for key in self.values if key.startswith(prefix) and key.endswith(f"-{box}")][-1]

    def type(self, row=None, /, **texts):
        for box, text in texts.items():
            box = box.replace("__", ".")
            name = self.name(row, box) if row else box
            assert name in self.values
            self.values[name] = text
            self.post()

    def press(self, label, row=None):
        scope = self.page.xpath("//*[@aria-label=$row]", row=row)[0] if row else self.page
        self.post(action=scope.xpath(".//button[.=$label]/@data-action", label=label)[0])

    def post(self, **more):
        self._read(self.client.post(self.address, self.values | more))

    def save(self):
        response = self.client.post(self.address, self.values | {"step": "save"})
        assert response.status_code == 302
        return SavedBudget.objects.get(pk=response.url.split("/")[2])

    def text_of(self, element):
        return " ".join(self.page.get_element_by_id(element).text_content().split())

    @property
    def inputs(self):
        return self.page.xpath("//section/@aria-label")
