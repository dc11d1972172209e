"""The parts, a module for each maker. Each entry names its traits and its sheet's numbers."""
