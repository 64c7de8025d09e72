"""Model fields that every app uses."""

import json
from typing import Any

from django.db import models

from labcal.ui.forms import NumberField


class DocumentField(models.Field[Any, Any]):
    """JSON kept as text. PostgreSQL's jsonb would reorder keys, and the order of a budget's inputs fixes its draws."""

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *_: Any) -> Any:
        return None if value is None else json.loads(value)

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else json.dumps(value, ensure_ascii=False, allow_nan=False)

    def value_to_string(self, obj: models.Model) -> Any:
        return self.value_from_object(obj)


class DecimalText(models.CharField[str, str]):
    """A number as the decimal text that was typed. SQLite's DecimalField would drop digits and trailing zeros."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{**options, "max_length": 80})

    def formfield(self, **options: Any) -> Any:
        return super().formfield(**{"form_class": NumberField, **options})
