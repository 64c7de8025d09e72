import io
import re

from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import Workbook


class Import:
    """The pages of one import, as a browser would go through them."""

    def __init__(self, lab, content, of="instruments"):
        self.client, self.address = lab.client(lab.technician), f"/{of}/import/"
        file = SimpleUploadedFile("register.csv", content.encode("cp1252") if isinstance(content, str) else content)
        self.response = self.client.post(self.address, {"file": file})

    @property
    def preview(self):
        return self.response.context["preview"]

    @property
    def faults(self):
        return [(fault.row, fault.column) for fault in self.preview.faults]

    def choose(self, **choices):
        shown = {field.name: field.value() or "" for field in self.preview.form}
        self.response = self.client.post(self.address, {**shown, "held": self.response.context["held"], **choices})
        return self

    def confirm(self):
        self.choose(seen=re.search(r'name="seen" value="(\w+)"', self.response.text)[1])
        assert self.response.status_code == 302


def workbook(rows, formats):
    book, content = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cell, number_format in formats.items():
        book.active[cell].number_format = number_format
    book.save(content)
    return content.getvalue()
