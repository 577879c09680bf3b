"""The builds and runs that tests share, as fixtures, and cheap ways to vary them."""
