"""What is seen from outside the laboratory: by its customers, and by whoever holds a certificate."""
