"""Work done outside a request. The job's row is the truth; a broker, where there is one, only wakes a worker."""
