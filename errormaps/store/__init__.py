"""The database, and what is kept in it or in memory."""
