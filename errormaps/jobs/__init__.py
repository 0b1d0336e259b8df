"""Celery tasks, and the job record that outlasts them."""
