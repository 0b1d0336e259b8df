"""What is asked: stations, settings, grid and region, each checked as it is made."""
