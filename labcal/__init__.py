"""labcal: the system that a calibration laboratory runs on."""

__version__ = "0.1.0"
