"""Calibration records, and the chain between them that carries values and uncertainties down to each run."""
