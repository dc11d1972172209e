"""One chip's latches and outputs, with a file for each way of driving them."""

from ....spec.traits import Drive
from .base import Outputs
from .followers import Followers
from .staggered_latch import StaggeredLatch
from .waves import Waves

OUTPUTS: dict[Drive, type[Outputs]] = {
    Drive.WAVES: Waves,
    Drive.FOLLOW: Followers,
    Drive.STAGGERED_LATCH: StaggeredLatch,
}
