"""Who is asking, what they own, and how often they may ask."""
