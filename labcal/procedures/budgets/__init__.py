"""Budgets in the browser: shown, edited, plotted and exported, inside a procedure or alone."""
