# The detection has its three edges, but not its 2 us.
s/go(DETECT, 24)/go(DETECT, 2)/
