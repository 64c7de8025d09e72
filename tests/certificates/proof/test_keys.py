import datetime
from concurrent.futures import ThreadPoolExecutor

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from labcal.audit.models import Entry
from labcal.certificates.proof import keys
from tests.certificates.proof.files import verified


@pytest.fixture(autouse=True)
def home(settings, tmp_path):
    settings.LABCAL_HOME = tmp_path
    return tmp_path


def bundle(private=None, *, days=30, signs=True):
    """A key from an invented authority, under the password "secret"."""
    private, authority = private or ec.generate_private_key(ec.SECP384R1()), keys.generate_key("Authority")
    subject, now = x509.Name.from_rfc4514_string("CN=Sealed Lab"), timezone.now()
    issuer = authority.signer.certificate
    certificate = (
        x509.CertificateBuilder(issuer.subject, subject, private.public_key(), 7)
        .not_valid_before(now - datetime.timedelta(days=60))
        .not_valid_after(now + datetime.timedelta(days=days))
        .add_extension(x509.KeyUsage(signs, False, True, *[False] * 6), critical=True)
        .sign(authority.private, hashes.SHA256())
    )
    locked = serialization.BestAvailableEncryption(b"secret")
    return pkcs12.serialize_key_and_certificates(None, private, certificate, [issuer], locked)


def install(lab, content, password="secret"):
    form = {"file": SimpleUploadedFile("key.p12", content), "password": password}
    return lab.client(lab.admin).post("/signing-key/", form, follow=True).text


def test_installed_key_signs_and_the_download_serves_for_earlier_certificates_too(lab, home):
    earlier = lab.issued()
    assert "Self-signed" in lab.client(lab.admin).get("/signing-key/").text
    page = install(lab, bundle(rsa.generate_private_key(65537, 2048)))
    assert "now signed by Sealed Lab" in page and "Self-signed" not in page
    assert (home / keys.KEY_FILE).stat().st_mode & 0o777 == 0o600
    assert Entry.objects.get(action="Signing key installed").after["signer"] == "Sealed Lab"

    public = lab.client(lab.person("customer", customer=lab.customer)).get("/signing-key/laboratory.pem").content
    assert b"PRIVATE" not in public
    (home / "trust.pem").write_bytes(public)
    for certificate, name in ((earlier, "Test Laboratory (self-signed)"), (lab.issued(), "Sealed Lab")):
        status, output = verified(bytes(certificate.file.content), "--trust", home / "trust.pem")
        assert status == 0 and f"Signer: {name}." in output, output


def test_unusable_keys_are_refused_with_their_cause(lab):
    before = keys.signer()
    assert "The password does not open" in install(lab, bundle(), "wrong")
    assert "not a PKCS#12 file" in install(lab, before.pem)
    assert "is valid only from" in install(lab, bundle(days=-1))
    assert "does not allow signing" in install(lab, bundle(signs=False))
    assert "This kind of key" in install(lab, bundle(ed25519.Ed25519PrivateKey.generate()))
    assert keys.signer() == before


def test_key_by_setting_and_its_expiry(lab, home, settings):
    (home / "own.p12").write_bytes(bundle(days=-1))
    settings.LABCAL_SIGNING_KEY, settings.LABCAL_SIGNING_PASSWORD = "own.p12", "secret"
    certificate = lab.issue(lab.submitted())
    assert not certificate.file_id
    assert "Sealed Lab is valid only from" in lab.client(lab.signatory).get(certificate.run.get_absolute_url()).text
    assert "LABCAL_SIGNING_KEY names the key" in install(lab, bundle())


def test_first_key_to_be_kept_wins(home):
    def start(name):
        keys.keep(keys.generate_key(name), replace=False)
        return keys.signer().fingerprint

    with ThreadPoolExecutor(8) as pool:
        assert len(set(pool.map(start, ["Laboratório " * 9] * 8))) == 1
    assert [file.name for file in home.iterdir()] == [keys.KEY_FILE]
