"""Unbounded proofs of the exported core, by k-induction in SymbiYosys.

The properties are SystemVerilog in `rules/`, a file for each block, over the record of the pins in
`record.svh`, and a part's traits choose among them. `prove` runs them for some parts and gives a
`Verdict` for each rule. `properties` and `covers` list them, with no need of the tools.
docs/formal.md says what is proved and what is not.
"""

from .checks import Check, covers, properties
from .verdicts import Outcome, Verdict, prove

__all__ = ["Check", "Outcome", "Verdict", "covers", "properties", "prove"]
