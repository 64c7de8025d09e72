"""What a quality manager reads before approving a revision."""
