"""What the terrain does to a signal: longer paths for ground strokes, and shadows for sources aloft."""
