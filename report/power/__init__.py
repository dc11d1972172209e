"""What `a627x power` prints and plots."""
