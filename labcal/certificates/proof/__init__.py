"""What lets a certificate prove itself: its attachments, its signature, and checking both without a database."""
