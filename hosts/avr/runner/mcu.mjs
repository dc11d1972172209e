// An ATmega328P from avr8js's parts, from one reset to the next.
import avr8js from "./avr8js.mjs";
import { X, Z } from "./link.mjs";
import { Pins } from "./pins.mjs";
import { Pwm } from "./pwm.mjs";
import { Spi } from "./spi.mjs";

const { avrInstruction, usart0Config, clockConfig, watchdogConfig } = avr8js;
const TIMERS = [avr8js.timer0Config, avr8js.timer1Config, avr8js.timer2Config];
const [RAM_START, RAM_BYTES, VECTOR_WORDS] = [0x100, 0x800, 52];
const [SMCR, SREG, INTERRUPTS_ON] = [0x53, 0x5f, 0x80];
const [RX, TX] = [0, 1];

// The instructions that need more than avr8js does for them.
const [PLAIN, CBI, PUSH, ENABLE, SLEEP, SPM, ERASED, RESTART] = [0, 1, 2, 3, 4, 5, 6, 7];

function sortOf(opcode, address) {
  if (address === 0) return RESTART;
  if (opcode === 0xffff) return ERASED;
  if ((opcode & 0xff00) === 0x9800) return CBI;
  if ((opcode & 0xfe0f) === 0x920f) return PUSH;
  if ((opcode & 0xfe0e) === 0x940e || (opcode & 0xf000) === 0xd000) return PUSH;
  return { 0x9478: ENABLE, 0x9518: ENABLE, 0x9588: SLEEP, 0x95e8: SPM }[opcode] ?? PLAIN;
}

const hex = (address) => `0x${address.toString(16)}`;

export class Mcu {
  // It starts at `time`. After the watchdog's reset, `before` is the MCU that it was.
  constructor(link, flash, eeprom, time, before) {
    const { hertz } = link.settings;
    const cpu = new avr8js.CPU(flash, RAM_BYTES);
    Object.assign(this, { link, cpu, sorts: Uint8Array.from(flash, sortOf) });
    this.epoch = { cycle: 0, time, period: 1e12 / hertz };
    this.until = this.vector = 0;
    this.ticking = this.asleep = this.restarted = false;
    this.masks = [];
    // Why it cannot go on, if it cannot: a `failure`, or a `restart` that the firmware may survive.
    this.failure = this.restart = null;

    this.pins = new Pins(this);
    this.spi = new Spi(this);
    // Kept in the order of their next edges.
    this.pwms = TIMERS.map((config) => new Pwm(this, config));
    new avr8js.AVREEPROM(cpu, eeprom);
    new avr8js.AVRADC(cpu, avr8js.adcConfig);
    new avr8js.AVRTWI(cpu, avr8js.twiConfig, hertz);
    this.#addClock(hertz);
    this.#addSerialPort(hertz);
    cpu.data[watchdogConfig.MCUSR] = before ? 0x08 : 0x01;
    if (before) cpu.data.set(before.cpu.data.subarray(RAM_START), RAM_START);
  }

  timeOf(cycle) {
    const { epoch } = this;
    return Math.round(epoch.time + (cycle - epoch.cycle) * epoch.period);
  }

  // When the write that is under way reaches the pins: as its instruction ends.
  cycleOfWrite() {
    const { cpu } = this;
    if (this.ticking) return cpu.cycles;
    return cpu.cycles + ((cpu.progMem[cpu.pc] & 0xf800) === 0xb800 ? 1 : 2);
  }

  // Make the edges of SPI and PWM that are due by `cycle`. All that touches a line calls this first.
  advance(cycle) {
    const { pwms, spi } = this;
    while (pwms[0].due <= cycle) {
      spi.advance(pwms[0].due);
      pwms[0].step();
    }
    spi.advance(cycle);
  }

  // Call `listener` with the new value, once avr8js has dealt with a write to `address`.
  afterWrite(address, listener) {
    const { cpu } = this;
    const hook = cpu.writeHooks[address];
    cpu.writeHooks[address] = (value, old, _, mask) => {
      if (!hook(value, old, address, mask)) cpu.data[address] = value;
      listener(value, old);
      return true;
    };
  }

  fail(why) {
    this.failure ??= why;
    this.until = 0;
  }

  // Run for `cycles`, or until the time `limit`, or until it cannot go on.
  run(cycles, limit) {
    const { cpu, sorts, epoch } = this;
    const last = epoch.cycle + Math.ceil((limit - epoch.time) / epoch.period);
    this.until = Math.min(cpu.cycles + cycles, Math.max(last, cpu.cycles + 1));
    if (this.asleep) this.#sleep();
    while (cpu.cycles < this.until) {
      const sort = sorts[cpu.pc];
      if (sort === PLAIN) avrInstruction(cpu);
      else if (!this.#execute(sort)) continue;
      this.#tick();
    }
  }

  // Returns whether an interrupt was taken.
  #tick() {
    const { cpu } = this;
    const { pc } = cpu;
    this.ticking = true;
    cpu.tick();
    this.ticking = false;
    if (cpu.pc === pc) return false;
    if (cpu.pc === 0) {
      this.restart = "watchdog";
      this.until = 0;
    } else {
      this.vector = cpu.pc;
      cpu.cycles += 2; // The response takes four cycles, and avr8js counts two.
    }
    return true;
  }

  // Returns whether an interrupt may follow at once.
  #execute(sort) {
    const { cpu } = this;
    if (sort === ERASED || sort === undefined) {
      this.fail(`The firmware crashed: it jumped to ${hex(2 * cpu.pc)}, where there is no code`);
    } else if (sort === SPM) {
      this.fail(`The firmware writes its own flash at ${hex(2 * cpu.pc)}, which is not emulated`);
    } else if (sort === PUSH && cpu.SP < RAM_START) {
      this.fail(`The firmware crashed: its stack overflowed at ${hex(2 * cpu.pc)}`);
    } else if (sort === RESTART && cpu.cycles > 0 && !this.restarted) {
      this.#jumpedToStart();
    } else {
      this.restarted = false;
      avrInstruction(cpu);
      if (sort === CBI) cpu.cycles++; // It takes two cycles, and avr8js counts one.
      if (sort === SLEEP && cpu.data[SMCR] & 1) this.#fallAsleep();
      return sort !== ENABLE && sort !== SLEEP;
    }
    return false;
  }

  #jumpedToStart() {
    const { cpu, vector } = this;
    const handler = cpu.progMem[vector] === 0x940c ? cpu.progMem[vector + 1] : 0;
    const isBad = cpu.progMem[handler] === 0x940c && cpu.progMem[handler + 1] === 0;
    if (vector > 0 && vector < VECTOR_WORDS && isBad) {
      this.fail(`The firmware crashed: interrupt ${vector / 2} is enabled, and has no handler`);
    }
    this.restart = "jump";
    this.restarted = true;
    this.until = 0;
  }

  #fallAsleep() {
    const { cpu } = this;
    // Only Idle mode clocks timers 0 and 1, and Power-down and Standby stop timer 2 as well.
    const stopped = [0, 2, 3, 2, 0, 0, 3, 2][(cpu.data[SMCR] >> 1) & 7];
    this.masks = TIMERS.slice(0, stopped).map(({ TIMSK }) => [TIMSK, cpu.data[TIMSK]]);
    for (const [address] of this.masks) cpu.writeData(address, 0);
    this.asleep = true;
    this.#sleep();
  }

  #sleep() {
    const { cpu } = this;
    while (cpu.cycles < this.until) {
      if (this.#tick()) {
        for (const [address, mask] of this.masks) cpu.writeData(address, mask);
        cpu.cycles += 4;
        this.asleep = false;
        return;
      }
      cpu.cycles++;
    }
  }

  // Whether it has come to the endless loop that follows `main` and `exit`.
  get halted() {
    const { cpu } = this;
    return cpu.progMem[cpu.pc] === 0xcfff && !(cpu.data[SREG] & INTERRUPTS_ON);
  }

  #addClock(hertz) {
    const { cpu } = this;
    const clock = new avr8js.AVRClock(cpu, hertz, clockConfig);
    new avr8js.AVRWatchdog(cpu, watchdogConfig, clock);
    this.afterWrite(clockConfig.CLKPR, () => {
      this.advance(cpu.cycles);
      const time = this.timeOf(cpu.cycles);
      this.epoch = { cycle: cpu.cycles, time, period: 1e12 / clock.frequency };
      this.until = 0;
    });
  }

  #addSerialPort(hertz) {
    const { cpu, link, pins } = this;
    const { UCSRA, UCSRB, UCSRC } = usart0Config;
    const serial = new avr8js.AVRUSART(cpu, usart0Config, hertz);
    serial.onByteTransmit = (byte) => {
      if (cpu.data[UCSRC] >> 6 === 3) this.fail("The serial port's SPI mode is not emulated");
      else if (serial.txEnable) link.printed.push(byte);
    };
    // avr8js lets a write clear "data register empty", and a second Serial.begin would hang.
    this.afterWrite(UCSRA, (_, old) => (cpu.data[UCSRA] |= old & 0x20));
    this.afterWrite(UCSRB, () => {
      const time = this.timeOf(this.cycleOfWrite());
      this.advance(this.cycleOfWrite());
      for (const [line, on, level] of [
        [RX, serial.rxEnable, Z],
        [TX, serial.txEnable, X],
      ]) {
        if (!Object.values(link.wires).some(([name]) => name === link.names[line])) continue;
        if (on) link.notes.add(`Pin ${line} belongs to the serial port while that is on.`);
        pins.take(time, line, on ? level : -1);
      }
      link.commit(time);
    });
  }
}
