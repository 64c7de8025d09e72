"""Reading a Digital Calibration Certificate (DCC 3.1 to 3.3), and its D-SI units in both directions."""

from labcal.traceability.dcc.document import Document, read_dcc
from labcal.traceability.dcc.quantities import Series
from labcal.traceability.dcc.results import ResultTable
from labcal.traceability.dcc.units import from_dsi, to_dsi
from labcal.traceability.dcc.xml import is_xml

__all__ = ["Document", "ResultTable", "Series", "from_dsi", "is_xml", "read_dcc", "to_dsi"]
