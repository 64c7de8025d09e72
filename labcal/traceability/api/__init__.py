"""Calibrations and their chain in the API."""
