from labcal.certificates.models.certificates import Certificate
from labcal.certificates.models.listed import ListedCertificate
from labcal.certificates.models.settings import CertificateSettings

__all__ = ["Certificate", "CertificateSettings", "ListedCertificate"]
