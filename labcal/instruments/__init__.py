"""Instruments: a customer's, or the laboratory's own, some of which serve as standards."""
