"""Every change to a run: `setup` (its points and circumstances), `readings`, `evaluation` and `workflow`."""
