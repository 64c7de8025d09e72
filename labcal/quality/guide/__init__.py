"""The guided set-up, from an empty laboratory to its first certificate."""
