"""Columns that are derived from others and stored, so that an index can search and sort by them."""

import datetime
import unicodedata
from typing import Any

from django.db import models

LONGEST_KEY = 200
LAST_CHARACTER = "\U0010ffff"


def folded(text: str) -> str:
    """The text without case, accents, control characters or spare spaces."""
    letters = " ".join(unicodedata.normalize("NFKD", text).casefold().split())
    unseen = {ord(each): None for each in set(letters) if unicodedata.category(each) in ("Mn", "Cc", "Cf")}
    return " ".join(letters.translate(unseen).split())


def key_of(text: str) -> str:
    return folded(text)[:LONGEST_KEY]


def begins(path: str, words: str) -> models.Q:
    """As a range, because neither database reads LIKE from a plain index."""
    key = key_of(words)
    return models.Q(**{f"{path}__gte": key, f"{path}__lt": key + LAST_CHARACTER})


class Key(models.CharField[str, str]):
    """Holds what `key_of` gives."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{**options, "max_length": LONGEST_KEY, "default": "", "blank": True, "editable": False})

    def deconstruct(self) -> Any:
        name, path, arguments, _options = super().deconstruct()
        return name, path, arguments, {}

    def db_parameters(self, connection: Any) -> Any:
        # A range is a prefix only in the order of code points, which SQLite has by nature.
        return {**super().db_parameters(connection), "collation": "C" if connection.vendor == "postgresql" else None}


class KeyField(Key):
    """The key of the field `source`, renewed by every save and bulk insert."""

    is_derived = True

    def __init__(self, *, source: str, **options: Any) -> None:
        self.source = source
        super().__init__(**options)

    def deconstruct(self) -> Any:
        return *super().deconstruct()[:-1], {"source": self.source}

    def pre_save(self, model_instance: models.Model, add: bool) -> str:
        key = key_of(getattr(model_instance, self.source))
        setattr(model_instance, self.attname, key)
        return key


class KeptDate(models.DateField[datetime.date | None, datetime.date | None]):
    """Only `QuerySet.update` changes it, so saving a record that was read earlier cannot put an old date back."""

    is_derived = True

    def pre_save(self, model_instance: models.Model, add: bool) -> Any:
        return super().pre_save(model_instance, add) if add else models.F(self.attname)
