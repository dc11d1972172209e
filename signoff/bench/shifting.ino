// Sends a count to one 16-bit chip without pause: by shiftOut, or if HARDWARE, by SPI at 8 MHz.
#include <Arduino.h>
#include <SPI.h>

const byte SDI = 11, SCLK = 13, LE = 10;

void send(byte data) {
#ifdef HARDWARE
  SPI.transfer(data);
#else
  shiftOut(SDI, SCLK, MSBFIRST, data);
#endif
}

void setup() {
  pinMode(SDI, OUTPUT);
  pinMode(SCLK, OUTPUT);
  pinMode(LE, OUTPUT);
#ifdef HARDWARE
  SPI.begin();
  SPI.beginTransaction(SPISettings(8000000, MSBFIRST, SPI_MODE0));
#endif
}

void loop() {
  static word count = 0;
  send(highByte(count));
  send(lowByte(count++));
  digitalWrite(LE, HIGH);
  digitalWrite(LE, LOW);
}
