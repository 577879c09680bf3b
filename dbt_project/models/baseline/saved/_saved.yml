models:
  - name: reused_series
    description: One row per series or total that takes its seasons from the training run. Only `predict` fills it.

  - name: saved_seasons
    description: One row per reused series and bucket that the level or the horizon reads.

  - name: saved_steps
    description: One row per reused series and bucket at which it stepped to a new level.

  - name: saved_growth
    description: One row per reused series that grew, or shrank, and bucket.
