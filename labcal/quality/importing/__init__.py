"""Bringing the register of instruments and the customers in from spreadsheets (docs/importing.md)."""
