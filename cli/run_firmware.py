"""`a627x run` for firmware."""

import argparse


def add_arguments(group: argparse._ActionsContainer) -> None:
    """Declare the options."""
