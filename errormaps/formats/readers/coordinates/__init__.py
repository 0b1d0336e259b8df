"""From cells to latitudes and longitudes in WGS-84."""
