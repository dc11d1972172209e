"""The files that logic analysers save."""
