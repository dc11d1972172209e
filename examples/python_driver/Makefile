.PHONY: all run test
all: run test

run:
	a627x run led_driver.py --part a6279 --led-open 2,5 --for 2s \
	    --pin sdi=17 --pin sclk=27 --pin le=22 --pin oe_n=23 --pin sdo=24

test:
	python3 -m pytest
