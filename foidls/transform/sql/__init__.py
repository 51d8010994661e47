"""Queries through the bounds, as SQL that SQLite and DuckDB both run."""
