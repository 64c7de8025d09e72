"""A budget as forms: from TOML text to boxes, and back."""
