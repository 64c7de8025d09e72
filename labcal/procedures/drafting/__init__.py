"""Writing a draft in the browser."""
