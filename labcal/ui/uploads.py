"""Files that users send."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

LARGEST_UPLOAD_MB = 20
LARGEST_REQUEST = (2 * LARGEST_UPLOAD_MB + 5) * 2**20


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes

    @property
    def is_pdf(self) -> bool:
        return b"%PDF-" in self.content[:1024]


class UploadField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> Upload | None:
        file = super().clean(data, initial)
        if not file:
            return None
        if file.size > LARGEST_UPLOAD_MB * 2**20:
            raise ValidationError(
                _("The file %(name)s is larger than the limit of %(limit)s MB.")
                % {"name": file.name, "limit": LARGEST_UPLOAD_MB}
            )
        return Upload(file.name, file.read())
