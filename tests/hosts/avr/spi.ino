// Sends five words by hardware SPI and prints what came back. MODE, ORDER and HERTZ are given.
#include <Arduino.h>
#include <SPI.h>

void setup() {
  Serial.begin(1000000);
  SPI.begin();
  SPI.beginTransaction(SPISettings(HERTZ, ORDER, MODE));
  const word words[] = {0x1234, 0xDAAD, 0x8001, 0x00FF, 0x0000};
  for (word sent : words) {
    digitalWrite(SS, LOW);
    byte first = SPI.transfer(highByte(sent));
    byte second = SPI.transfer(lowByte(sent));
    digitalWrite(SS, HIGH);
    Serial.println(word(first, second), HEX);
  }
}

void loop() {}
