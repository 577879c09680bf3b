"""What reading from PostgreSQL and publishing to it share."""
