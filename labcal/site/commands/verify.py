"""`labcal verify`: check a certificate from its file alone, with no laboratory and no network."""

import logging
import signal
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cryptography import x509

from labcal.certificates.proof.faults import Unsound
from labcal.certificates.proof.identity import Signer
from labcal.certificates.proof.verification import verify
from labcal.language import Message, message
from labcal.site.arguments import whole_number
from labcal.site.terminal import INTERRUPTED, prepare_terminal

LARGEST_MB = 100
SECONDS, MOST_SECONDS = 120, 86_400


class _OutOfTime(BaseException):
    """No `Exception`, which a parser might swallow."""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE.pdf", help="the certificate")
    parser.add_argument(
        "--trust", type=Path, action="append", metavar="CERT", help="the signer's public certificate, PEM or DER"
    )
    seconds = whole_number(f"a whole number of seconds, from 1 to {MOST_SECONDS}", MOST_SECONDS)
    parser.add_argument("--time-limit", type=seconds, default=SECONDS, metavar="S", help=f"default: {SECONDS} s")


def run(arguments: Namespace) -> int:
    language = prepare_terminal()
    for library in ("pyhanko", "pypdf"):  # they log tracebacks about damaged files
        logging.getLogger(library).setLevel(logging.CRITICAL)

    def say(text: Message) -> None:
        # Names come from the file, and must not steer the terminal or forge a line.
        print("".join(each if each.isprintable() else " " for each in text.render(language)[:1000]), flush=True)

    try:
        with _time_limit(arguments.time_limit):
            trusted = arguments.trust and [signer for file in arguments.trust for signer in _signers(file)]
            for finding in verify(_read(arguments.file), trusted):
                say(finding)
    except KeyboardInterrupt:
        return INTERRUPTED
    except Unsound as fault:
        say(message("FAILED. %(reason)s", reason=fault.reason))
        return 1
    say(message("PASSED."))
    return 0


@contextmanager
def _time_limit(seconds: int) -> Iterator[None]:
    def stop(*_: object) -> None:
        raise _OutOfTime

    previous = signal.signal(signal.SIGALRM, stop)
    # Again every second, as Python drops an exception that happens to be raised inside a finaliser.
    signal.setitimer(signal.ITIMER_REAL, seconds, 1)
    try:
        yield
    except _OutOfTime:
        reason = message("The check did not end within %(seconds)s s. Allow more with --time-limit.", seconds=seconds)
        raise Unsound(reason) from None
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


def _read(file: Path) -> bytes:
    try:
        with file.open("rb") as stream:
            content = stream.read(LARGEST_MB * 2**20 + 1)
    except OSError as problem:
        raise Unsound(message("%(file)s cannot be read: %(cause)s.", file=file, cause=problem.strerror)) from problem
    if len(content) > LARGEST_MB * 2**20:
        raise Unsound(message("%(file)s is larger than the limit of %(limit)s MB.", file=file, limit=LARGEST_MB))
    return content


def _signers(file: Path) -> list[Signer]:
    content = _read(file)
    try:
        if b"-----BEGIN" in content:
            return list(map(Signer, x509.load_pem_x509_certificates(content)))
        return [Signer(x509.load_der_x509_certificate(content))]
    except (ValueError, x509.InvalidVersion) as problem:
        reason = message("%(file)s is not a public certificate. Give --trust a PEM or DER file.", file=file)
        raise Unsound(reason) from problem
