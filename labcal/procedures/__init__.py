"""Procedures: the method, the budgets and where each of their inputs comes from, in approved revisions."""
