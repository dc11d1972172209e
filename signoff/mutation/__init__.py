"""`make mutate`."""
