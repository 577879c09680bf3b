"""Orders that allow for lead times, stock on its way and packs, and their replay against past demand."""
