"""`python3 -m a627x.tb.makefile` names the file that a Makefile includes in place of cocotb's."""

from ..spec.packaged import packaged_path

if __name__ == "__main__":
    print(packaged_path("tb/cocotb.mk"))
