// PWM by analogWrite on PIN, or from Timer 1's registers on pin 9, while SPI and Timer 0 are busy.
#include <SPI.h>

void setup() {
#ifdef PIN
  analogWrite(PIN, MATCH);
#else
  TCCR1B = TCCR1A = TCNT1 = 0;
  ICR1 = 399;
  OCR1A = MATCH;
  TCCR1A = COM << 6 | WGM & 3;
  TCCR1B = WGM >> 2 << 3 | CS;
  delayMicroseconds(300);
  pinMode(9, OUTPUT);
#endif
  digitalWrite(10, LOW);
  pinMode(10, OUTPUT);
  SPI.begin();
}

void loop() {
  static uint16_t count;
  SPI.transfer16(count++);
  digitalWrite(10, HIGH);
  digitalWrite(10, LOW);
}
