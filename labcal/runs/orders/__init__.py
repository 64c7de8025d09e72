"""The front desk: receiving instruments, and following them to delivery."""
