"""Flip-flops as this design uses them."""

from amaranth import Cat, Module, Mux, Signal, Value

from ..backend.flatten import OWN_NAME


def flop(name: str, width: int = 1, *, init: int = 0, **attributes: str | int) -> Signal:
    """A register that the clock domain's reset does not reach.

    The core clears itself through one registered signal, for `rst` and a lockout alike, so that
    `rst` has a fan-out of one.
    """
    return Signal(
        width, name=name, init=init, reset_less=True, attrs={OWN_NAME: name, **attributes}
    )


def delay_line(m: Module, name: str, source: Value, cycles: int, *, clear: Value = None) -> Value:
    """Taps of `source`: bit *k* is its value *k* cycles ago, from 0 to `cycles`."""
    if cycles == 0:
        return Cat(source)
    line = flop(name, cycles)
    shifted = Cat(source, line)[:cycles]
    m.d.sync += line.eq(shifted if clear is None else Mux(clear, 0, shifted))
    return Cat(source, line)


def choose(select: Value, then: Value, otherwise: Value) -> Value:
    """A `Mux` as gates, with one bit of `select` for all or one for each.

    Synthesis makes a `Mux` that holds a register into a clock enable. An iCE40 has one of those
    for eight cells, and it is slow to reach.
    """
    mask = select if len(select) == len(then) else select.replicate(len(then))
    return mask & then | ~mask & otherwise
