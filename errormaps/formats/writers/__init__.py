"""Results as files. Nothing here needs the database, and each module imports its own heavy library."""
