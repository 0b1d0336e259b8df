"""What the service does. Views and tasks only call this."""
