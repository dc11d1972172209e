# make [SIM=icarus] [BUG=late_data|short_frame|hasty_detection]

SIM ?= verilator
SIM_BUILD = build/$(SIM)-$(or $(BUG),good)
VERILOG_SOURCES = $(if $(BUG),build/$(BUG).v,led_controller.v)
COCOTB_TOPLEVEL = led_controller
COCOTB_TEST_MODULES = test_led_controller

include $(shell python3 -m a627x.tb.makefile)

build/%.v: bugs/%.sed led_controller.v
	mkdir -p build
	sed -f $^ > $@

clean::
	$(RM) -r build __pycache__ results.xml
