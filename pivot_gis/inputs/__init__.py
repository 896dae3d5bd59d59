"""One file for each thing that a user brings, read into the model's objects."""
