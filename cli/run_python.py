"""`a627x run` for python."""

import argparse


def add_arguments(group: argparse._ActionsContainer) -> None:
    """Declare the options."""
