"""Giving a person of any role a login by e-mail, and taking it away."""
