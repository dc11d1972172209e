"""Firmware for the ATmega328P, run cycle by cycle on avr8js under Node."""
