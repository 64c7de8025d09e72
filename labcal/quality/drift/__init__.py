"""An instrument's history: its drift, and the interval that it suggests."""
