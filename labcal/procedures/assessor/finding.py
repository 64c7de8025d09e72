"""What an assessor would question in a budget."""

from dataclasses import dataclass

from labcal.language import Message


@dataclass(frozen=True)
class Finding:
    code: str
    message: Message
    subject: str = ""
    """The inputs or the output that it is about, by name: never a figure, which an edit would change."""

    @property
    def key(self) -> str:
        """The same for the same finding after the budget is edited."""
        return f"{self.code}:{self.subject}" if self.subject else self.code
