"""What exists only so that workspaces and models of earlier releases keep working."""
