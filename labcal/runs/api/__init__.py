"""Runs, their readings and their evaluations in the API."""
