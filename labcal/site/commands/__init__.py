"""One module for each subcommand of `labcal`, with `configure(parser)` and `run(arguments) -> exit status`."""
