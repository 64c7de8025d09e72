"""Work orders, measurement runs, their readings, and the evaluation of each point."""
