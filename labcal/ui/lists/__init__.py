"""Lists that filter, sort, page and export alike, in a fixed number of queries."""
