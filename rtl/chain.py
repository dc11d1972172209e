"""Several chips in cascade, behind one set of ports."""

from amaranth import Module
from amaranth.lib import wiring

from ..spec import Part, get_part
from ..spec.parts import check_chain
from ..spec.sampling import FULL_SPEED_CLOCK, check_clock
from .core import SHARED, Core, ports


class CoreChain(wiring.Component):
    """`chips` cores, each one's `sdo` feeding the next one's `sdi`.

    The ports are those of a `Core`, with chip 0, next to the host, in the lowest bits of each
    vector.
    """

    def __init__(
        self, part: str | Part, chips: int, *, clock: str | float = FULL_SPEED_CLOCK
    ) -> None:
        self.part = get_part(part)
        self.chips = check_chain(chips)
        self.clock = check_clock(clock)
        super().__init__(ports(self.part, chips))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        link = self.sdi
        for index in range(self.chips):
            m.submodules[f"chip{index}"] = chip = Core(self.part, clock=self.clock)
            m.d.comb += chip.sdi.eq(link)
            link = chip.sdo
            for name, member in chip.signature.members.items():
                ours, its = getattr(self, name), getattr(chip, name)
                if name in SHARED:
                    m.d.comb += its.eq(ours)
                elif name not in ("sdi", "sdo"):
                    share = ours.word_select(index, len(its))
                    m.d.comb += its.eq(share) if member.flow == wiring.In else share.eq(its)
        m.d.comb += self.sdo.eq(link)
        return m
