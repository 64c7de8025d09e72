"""Entering an outside certificate: typed, pasted or imported, and always reviewed in one editable table."""
