"""What one cell says: a number, an angle, a time or a heading. Stations, pulses and catalogues all read them so."""
