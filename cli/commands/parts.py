"""`a627x parts`."""

import argparse
import json

from ...spec import ALL_PARTS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    parser.epilog = "example: a627x parts --json"
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    """List the parts."""
    from ...report.replace.catalogue import as_object, as_text

    parts = ALL_PARTS.values()
    print(json.dumps(as_object(parts), indent=1) if arguments.json else as_text(parts))
    return 0
