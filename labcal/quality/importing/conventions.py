"""What a file may mean in two ways. Unless its own cells settle the matter, the user is asked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

Meaning = TypeVar("Meaning")

QUESTIONS = {
    "dates": (_("How are dates written?"), {"day": _("Day first"), "month": _("Month first")}),
    "mark": (_("Which is the decimal mark?"), {",": _("The comma"), ".": _("The point")}),
    "single": (
        _("What is a range of one figure?"),
        {"capacity": _("A range from zero to it"), "nominal": _("A nominal value, as of a weight")},
    ),
}


class Unanswered(Exception):
    """The cell cannot be read before a question is answered."""


@dataclass
class Convention:
    answer: str = ""
    proven: set[str] = field(default_factory=set)
    example: str = ""
    """The first cell that reads both ways."""

    def settle(self) -> bool:
        """Take the answer that the file proves, if it proves only one. Whether that changed anything."""
        if self.answer or not self.example or len(self.proven) != 1:
            return False
        (self.answer,) = self.proven
        return True

    def choose(self, text: str, meanings: Mapping[str, Meaning | None]) -> Meaning | None:
        """`meanings` has what the text is under each answer, or None where it is nothing."""
        possible = {answer: meaning for answer, meaning in meanings.items() if meaning is not None}
        if len(possible) == 1:
            self.proven |= possible.keys()
            if self.answer and self.answer not in possible:
                message = _("“%(value)s” is not written in the way chosen for this file. Correct it, or the choice.")
                raise ValidationError(message % {"value": text})
        if len(set(possible.values())) < 2:
            return next(iter(possible.values()), None)
        self.example = self.example or text
        if not self.answer:
            raise Unanswered
        return possible[self.answer]
