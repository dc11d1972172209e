"""A module for each library that a driver may import, with that library's names and errors."""
