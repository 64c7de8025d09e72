"""A readings file, read against the budget that it supplies."""

from labcal.tables.readings.points import Point
from labcal.tables.readings.sheet import Sheet, read_readings

__all__ = ["Point", "Sheet", "read_readings"]
