"""The pages from which certificates are set up, drafted and labelled."""
