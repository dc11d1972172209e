"""A Python driver, run as it is on a virtual clock, with stand-ins for the libraries of its pins.

`script.py` is our side. All else runs in the script's own process, which `__main__.py` starts.
"""
