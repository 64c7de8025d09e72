"""Procedures, their revisions and budgets in the API."""
