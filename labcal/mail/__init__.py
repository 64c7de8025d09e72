"""E-mail: queued by a service, sent by a job."""
