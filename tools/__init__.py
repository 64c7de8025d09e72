"""Build and development tools. None of this ships in the wheel."""
