"""The laboratory's profile, its people and their roles, and its customers."""
