"""Users' files, in three stages: bytes to a `Grid`, a grid's `Layout`, and the `Table`."""
