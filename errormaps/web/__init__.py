"""What every request passes through, and the answers that need no view."""
