"""What a run leaves behind: its own folder, tables in the database, and the published copy for BI."""
