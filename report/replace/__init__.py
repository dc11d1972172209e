"""What tells the parts apart, and what can take a part's place: `a627x parts` and `replace`."""
