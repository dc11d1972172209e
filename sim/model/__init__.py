"""The reference model behind `Chain`: one chip, a cascade of them, and the bulk path."""
