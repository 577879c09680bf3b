"""Orders that are planned on paths of demand, and their replay against past demand."""
