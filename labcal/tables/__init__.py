"""The one reader of users' CSV, TSV, text and XLSX files. It needs no Django."""

from labcal.tables.grid import Row
from labcal.tables.headings import Heading, normalise, split_heading
from labcal.tables.limits import read_file
from labcal.tables.table import Table, read_table

__all__ = ["Heading", "Row", "Table", "normalise", "read_file", "read_table", "split_heading"]
