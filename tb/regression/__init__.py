"""The regression behind `a627x sim`: its cases, and what runs them."""
