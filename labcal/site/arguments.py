"""Types of the commands' arguments."""

from argparse import ArgumentTypeError
from collections.abc import Callable


def whole_number(wanted: str, most: int | None = None) -> Callable[[str], int]:
    """From 1 on. `wanted` completes the refusal, after "give"."""

    def read(text: str) -> int:
        if not text.isdecimal() or int(text) < 1 or (most and int(text) > most):
            raise ArgumentTypeError(f"give {wanted}")
        return int(text)

    return read
