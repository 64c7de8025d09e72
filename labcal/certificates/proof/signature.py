"""The PAdES signature: one, invisible, and over the whole file."""

import io
import re
from collections.abc import Sequence

from asn1crypto import cms, keys
from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import fields, signers
from pyhanko.sign.validation.generic_cms import validate_sig_integrity
from pyhanko.sign.validation.pdf_embedded import EmbeddedPdfSignature
from pyhanko_certvalidator.registry import SimpleCertificateStore

from labcal.certificates.proof.faults import Unsound
from labcal.certificates.proof.identity import Signer
from labcal.language import message

_DIGESTS = ("sha256", "sha384", "sha512")
_ROOM = 4096  # bytes for the signature itself, beside the certificates


def sign(
    pdf: bytes, private: rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey, certificates: Sequence[x509.Certificate]
) -> bytes:
    """The signer's certificate comes first, and then its issuers'."""
    encoded = [each.public_bytes(Encoding.DER) for each in certificates]
    own, *chain = map(asn1_x509.Certificate.load, encoded)
    key = keys.PrivateKeyInfo.load(private.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption()))
    issuers = SimpleCertificateStore()
    issuers.register_multiple(chain)
    signed = signers.sign_pdf(
        IncrementalPdfFileWriter(io.BytesIO(pdf)),
        signers.PdfSignatureMetadata("Laboratory", md_algorithm="sha256", subfilter=fields.SigSeedSubFilter.PADES),
        signers.SimpleSigner(own, key, issuers),
        bytes_reserved=2 * (_ROOM + sum(map(len, encoded))),
    )
    return bytes(signed.getvalue())


def check_signature(pdf: bytes) -> Signer:
    """Only arithmetic: no chain of issuers is built, so nothing is ever fetched."""
    signatures = PdfFileReader(io.BytesIO(pdf)).embedded_signatures
    if not signatures:
        raise Unsound(message("The file has no signature. Ask the laboratory for the file that it issued."))
    if len(signatures) > 1:
        raise Unsound(message("The file was changed after it was signed: it has a second signature."))
    signature = signatures[0]
    start, gap_start, gap_end, rest = signature.sig_object["/ByteRange"]
    if gap_end + rest < len(pdf):
        raise Unsound(
            message(
                "The file was changed after it was signed: %(count)s bytes were appended.",
                count=len(pdf) - gap_end - rest,
            )
        )
    intact, valid = validate_sig_integrity(
        signature.signer_info, signature.signer_cert, "data", signature.compute_digest()
    )
    if start or gap_end + rest > len(pdf) or not intact:
        raise Unsound(message("The file was changed after it was signed: it no longer matches its signature."))
    if not valid or not _is_untouched(signature, pdf[gap_start:gap_end]):
        raise Unsound(message("The signature is not valid: it was changed, or was not made with the signer's key."))
    return Signer(x509.load_der_x509_certificate(signature.signer_cert.dump()))


def _is_untouched(signature: EmbeddedPdfSignature, gap: bytes) -> bool:
    """A signature cannot cover its own envelope, so every byte of that must be what the rest implies."""
    info, certificate = signature.signer_info, signature.signer_cert
    digest = info["digest_algorithm"]["algorithm"].native
    scheme = info["signature_algorithm"]["algorithm"].native
    schemes = (f"{digest}_ecdsa",) if certificate.public_key.algorithm == "ec" else (f"{digest}_rsa", "rsassa_pkcs1v15")
    if digest not in _DIGESTS or scheme not in schemes:
        return False
    issuer = {"issuer": certificate.issuer, "serial_number": certificate.serial_number}
    signer = {
        "version": "v1",
        "sid": cms.SignerIdentifier({"issuer_and_serial_number": issuer}),
        "digest_algorithm": {"algorithm": digest},
        "signed_attrs": cms.CMSAttributes.load(info["signed_attrs"].untag().dump()),
        "signature_algorithm": {"algorithm": scheme},
        "signature": info["signature"].native,
    }
    content = {
        "version": "v1",
        "digest_algorithms": [{"algorithm": digest}],
        "encap_content_info": {"content_type": "data"},
        "certificates": [certificate, *signature.other_embedded_certs],
        "signer_infos": [signer],
    }
    envelope = cms.ContentInfo({"content_type": "signed_data", "content": content}).dump().hex().upper().encode()
    return gap.startswith(b"<" + envelope) and re.fullmatch(rb"0*>", gap[1 + len(envelope) :]) is not None
