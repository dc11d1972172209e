"""`a627x run` for an HDL design, and the options that `a627x prove` shares with it."""

import argparse


def add_arguments(group: argparse._ActionsContainer) -> None:
    """Declare the options."""
    add = group.add_argument
    add("--top", metavar="MODULE", help="the controller's module or entity, if it is not clear")
