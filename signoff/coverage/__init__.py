"""`make coverage`."""
