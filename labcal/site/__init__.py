"""Settings, URLs, the server and the `labcal` command. Importing this package loads nothing."""
