"""A suspect standard, all that rests on it, and how far each result moves."""
