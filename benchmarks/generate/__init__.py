"""Seeded, generated data in the file layouts of four public competitions. No row comes from them."""
