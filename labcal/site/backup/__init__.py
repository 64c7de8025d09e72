"""One file that holds a whole laboratory, whichever database it runs on (docs/backup.md)."""
