"""Running dbt, and opening the database that it built."""
