"""The key that signs certificates. It lives in LABCAL_HOME, private to its owner, and never in the database."""

import datetime
import os
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from labcal.accounts.models import Laboratory
from labcal.certificates.proof.identity import Signer

KEY_FILE = "signing-key.p12"
EARLIER_FILE = "earlier-signers.pem"
YEARS = 30
LONGEST_NAME = 64  # bytes of a common name (RFC 5280)
LEAST_RSA_BITS = 2048
CURVES = (ec.SECP256R1, ec.SECP384R1, ec.SECP521R1)


@dataclass(frozen=True)
class SigningKey:
    private: rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey
    signer: Signer
    chain: tuple[x509.Certificate, ...] = ()

    def check_in_force(self) -> None:
        signer, now = self.signer, timezone.now()
        if not signer.valid_from <= now <= signer.valid_until:
            raise ValidationError(
                _(
                    "The signing key of %(name)s is valid only from %(first)s to %(last)s. "
                    "An administrator must install one that is valid today."
                )
                % {"name": signer.name, "first": signer.valid_from.date(), "last": signer.valid_until.date()}
            )


def signer() -> Signer:
    return signing_key().signer


def signing_key() -> SigningKey:
    """The one that the settings name, else the one in LABCAL_HOME, which is generated where it is missing."""
    if settings.LABCAL_SIGNING_KEY:
        file, password = settings.LABCAL_HOME / settings.LABCAL_SIGNING_KEY, settings.LABCAL_SIGNING_PASSWORD
    else:
        file, password = settings.LABCAL_HOME / KEY_FILE, ""
        if not file.exists():
            keep(generate_key(Laboratory.get().name), replace=False)
    try:
        return read_key(file.read_bytes(), password)
    except OSError as problem:
        raise ValidationError(
            _("The signing key %(file)s cannot be read (%(cause)s). An administrator must put it in place.")
            % {"file": file.name, "cause": problem.strerror}
        ) from problem


@lru_cache(maxsize=2)
def read_key(content: bytes, password: str) -> SigningKey:
    try:
        private, certificate, chain = pkcs12.load_key_and_certificates(content, password.encode() or None)
    except (ValueError, UnsupportedAlgorithm):
        if _is_pkcs12(content):
            raise ValidationError(_("The password does not open the signing key. Check the password.")) from None
        raise ValidationError(_("The signing key is not a PKCS#12 file. Choose a .p12 or .pfx file.")) from None
    if private is None or certificate is None:
        raise ValidationError(_("The file lacks the private key or its certificate. Export the two together."))
    if not (
        (isinstance(private, rsa.RSAPrivateKey) and private.key_size >= LEAST_RSA_BITS)
        or (isinstance(private, ec.EllipticCurvePrivateKey) and isinstance(private.curve, CURVES))
    ):
        raise ValidationError(
            _("This kind of key cannot sign certificates. Use RSA of 2048 bits or more, or P-256, P-384 or P-521.")
        )
    usages = [each.value for each in certificate.extensions if isinstance(each.value, x509.KeyUsage)]
    if any(not (usage.digital_signature or usage.content_commitment) for usage in usages):
        raise ValidationError(_("The key's certificate does not allow signing. Ask its issuer for one that does."))
    return SigningKey(private, Signer(certificate), tuple(chain))


def _is_pkcs12(content: bytes) -> bool:
    """The library gives one error for a wrong password and a wrong file. RFC 7292 opens a sequence with version 3."""
    return content.startswith(b"\x30") and b"\x02\x01\x03\x30" in content[:10]


def generate_key(name: str) -> SigningKey:
    private, now = ec.generate_private_key(ec.SECP256R1()), timezone.now()
    common = name.encode()[:LONGEST_NAME].decode(errors="ignore")
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, common)])
    signing_only = x509.KeyUsage(True, True, False, False, False, False, False, False, False)
    certificate = (
        x509.CertificateBuilder(subject, subject, private.public_key(), x509.random_serial_number())
        .not_valid_before(now - datetime.timedelta(days=1))
        .not_valid_after(now + datetime.timedelta(days=365 * YEARS))
        .add_extension(signing_only, critical=True)
        .sign(private, hashes.SHA256())
    )
    return SigningKey(private, Signer(certificate))


def earlier_certificates() -> bytes:
    file: Path = settings.LABCAL_HOME / EARLIER_FILE
    return file.read_bytes() if file.exists() else b""


def keep(key: SigningKey, *, replace: bool) -> None:
    """Written whole and then linked into place, so that processes that start together end up with the same key."""
    home: Path = settings.LABCAL_HOME
    content = pkcs12.serialize_key_and_certificates(
        None, key.private, key.signer.certificate, key.chain, serialization.NoEncryption()
    )
    if replace:
        with suppress(OSError, ValidationError):  # a missing or damaged key must not bar its successor
            earlier = read_key((home / KEY_FILE).read_bytes(), "").signer.pem
            with (home / EARLIER_FILE).open("ab") as file:
                file.write(earlier)
    with tempfile.TemporaryDirectory(dir=home) as folder, suppress(FileExistsError):
        draft = Path(folder, KEY_FILE)
        draft.touch(mode=0o600)
        draft.write_bytes(content)
        (os.replace if replace else os.link)(draft, home / KEY_FILE)
