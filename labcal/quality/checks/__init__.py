"""Intermediate checks of standards, and their control charts."""
