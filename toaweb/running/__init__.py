"""The processes of the service: the web server, the worker, and how they start and stop."""
