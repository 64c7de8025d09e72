"""The append-only, hash-chained record of every change, and the files that records keep."""
