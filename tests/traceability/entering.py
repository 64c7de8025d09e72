"""The form of an outside certificate, filled in as a browser would: each step sends what the last page held."""

import lxml.html
from django.core.files.uploadedfile import SimpleUploadedFile

from labcal.traceability.models import Calibration

DETAILS = {"issuer": "Institute", "number": "C-1", "date": "2020-01-31"}


class EntryPage:
    def __init__(self, lab, **standard):
        self.standard = lab.standard(f"S-{next(lab.numbers)}", **{"ranges": ()} | standard)
        self.client = lab.client(lab.technician)
        self.address = f"/instruments/{self.standard.pk}/calibrations/new/"
        self._show(self.client.get(self.address))

    def _show(self, response):
        assert response.status_code == 200
        page = lxml.html.fromstring(response.content.decode())
        for template in page.xpath("//template"):
            template.drop_tree()
        self.text = " ".join(page.text_content().split())
        self.boxes = {}
        for name, text in page.xpath("//form[@data-entry]")[0].form_values():
            self.boxes.setdefault(name, []).append(text or "")

    def press(self, action, **changes):
        for name, change in changes.items():
            is_file = isinstance(change, tuple)
            self.boxes[name.replace("__", "-")] = SimpleUploadedFile(*change) if is_file else change
        response = self.client.post(self.address, self.boxes | {"action": action})
        self._show(response) if response.status_code != 302 else None
        return self

    @property
    def saved(self):
        return Calibration.objects.filter(instrument=self.standard).first()

    def save(self, names="nominal unit states figure figure_unit expanded k", **changes):
        """The saved lines, each as its cells between bars."""
        self.press(
            "save", **{name: text for name, text in DETAILS.items() if not any(self.boxes.get(name, ()))} | changes
        )
        assert self.saved, self.text
        return ["|".join(str(getattr(row, name)) for name in names.split()) for row in self.saved.rows.all()]
