"""Current, voltage and heat: the sheets' ratings, and the sums of `a627x power`."""
