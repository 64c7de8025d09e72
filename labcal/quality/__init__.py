"""What looks across all the records: the dashboard, recall, drift and the validation of the software."""
