"""Why a file does not verify."""

from labcal.language import Message


class Unsound(Exception):
    def __init__(self, reason: Message) -> None:
        super().__init__(str(reason))
        self.reason = reason
