"""Maps as pictures, for map.png and the reports."""
