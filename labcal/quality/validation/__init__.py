"""Validation of the installed software against published examples (ISO/IEC 17025 7.11.2)."""
