"""Plain boosting: trees learn demand itself, and are stopped early on a holdout."""
