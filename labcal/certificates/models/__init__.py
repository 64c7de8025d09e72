from labcal.certificates.models.certificates import Certificate

__all__ = ["Certificate"]
