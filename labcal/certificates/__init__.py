"""Issuing certificates, and the pages where customers get them."""
