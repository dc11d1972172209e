"""The blocks of the data sheet's diagram, a file for each."""
