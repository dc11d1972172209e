# The frame is as long as one chip, and not as the chain.
s/go(SHIFT, 31)/go(SHIFT, 15)/
