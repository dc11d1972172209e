# Builds a sketch as the Arduino IDE would, with Debian's gcc-avr and arduino-core-avr, and runs it.
ARDUINO ?= /usr/share/arduino/hardware/arduino/avr
SKETCH ?= find_open_leds.ino
BUILD ?= build
MCU ?= atmega328p

ELF ?= $(BUILD)/$(notdir $(SKETCH)).elf
FOLDERS = $(ARDUINO)/cores/arduino $(ARDUINO)/libraries/SPI/src
CORE = wiring.c wiring_digital.c wiring_analog.c wiring_shift.c hooks.c WInterrupts.c \
       main.cpp abi.cpp new.cpp Print.cpp Stream.cpp WMath.cpp WString.cpp \
       HardwareSerial.cpp HardwareSerial0.cpp SPI.cpp
# Debian's compiler defines DECIMAL_DIG, which WString needs, only for C.
FLAGS = -mmcu=$(MCU) -DF_CPU=16000000L -DARDUINO=10819 -DARDUINO_ARCH_AVR -Os -flto \
        -ffunction-sections -fdata-sections $(FOLDERS:%=-I%) -I$(ARDUINO)/variants/standard
CXX_FLAGS = $(FLAGS) -std=gnu++11 -fpermissive -fno-exceptions -fno-threadsafe-statics \
            -DDECIMAL_DIG=__DECIMAL_DIG__
VPATH = $(FOLDERS)

.PHONY: run elf
run: $(ELF)
	a627x run $< --part a6279 --led-open 2,5 --for 1s \
	    --pin sdi=11 --pin sclk=13 --pin le=10 --pin oe_n=9 --pin sdo=12

elf: $(ELF)

$(ELF): $(SKETCH) $(BUILD)/core.a
	avr-g++ $(CXX_FLAGS) $(OPTIONS) -Wl,--gc-sections -o $@ -x c++ $< -x none $(BUILD)/core.a

$(BUILD)/core.a: $(CORE:%=$(BUILD)/%.o)
	avr-gcc-ar rcs $@ $^

$(BUILD)/%.c.o: %.c | $(BUILD)
	avr-gcc $(FLAGS) -std=gnu11 -c -o $@ $<

$(BUILD)/%.cpp.o: %.cpp | $(BUILD)
	avr-g++ $(CXX_FLAGS) -c -o $@ $<

$(BUILD):
	mkdir -p $@
