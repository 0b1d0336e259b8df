"""Studies: into the queue, through the library, and into the database with the maps that they made."""

from errormaps.work.studies.running import map_of, run_study, submit

__all__ = ["map_of", "run_study", "submit"]
