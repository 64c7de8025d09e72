"""Who signed: the facts of an X.509 certificate that people compare."""

import datetime
from dataclasses import dataclass

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization


@dataclass(frozen=True)
class Signer:
    certificate: x509.Certificate

    @property
    def name(self) -> str:
        return _name(self.certificate.subject)

    @property
    def issuer(self) -> str:
        return _name(self.certificate.issuer)

    @property
    def is_self_signed(self) -> bool:
        return self.certificate.subject == self.certificate.issuer

    @property
    def fingerprint(self) -> str:
        return self.certificate.fingerprint(hashes.SHA256()).hex()

    @property
    def valid_from(self) -> datetime.datetime:
        return self.certificate.not_valid_before_utc

    @property
    def valid_until(self) -> datetime.datetime:
        return self.certificate.not_valid_after_utc

    @property
    def pem(self) -> bytes:
        return self.certificate.public_bytes(serialization.Encoding.PEM)


def _name(name: x509.Name) -> str:
    common = name.get_attributes_for_oid(x509.NameOID.COMMON_NAME)
    return str(common[0].value) if common else name.rfc4514_string()
