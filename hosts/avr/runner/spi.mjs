// The SPI port as a master. avr8js deals in whole bytes, so the edges are made here.
import avr8js from "./avr8js.mjs";
import { Z } from "./link.mjs";

const { SPCR } = avr8js.spiConfig;
const [SPE, DORD, MSTR, CPOL, CPHA] = [0x40, 0x20, 0x10, 0x08, 0x04];
const [SS, MOSI, MISO, SCK] = [10, 11, 12, 13];
const STEPS = 16;

export class Spi {
  constructor(mcu) {
    const { cpu } = mcu;
    this.mcu = mcu;
    this.port = new avr8js.AVRSPI(cpu, avr8js.spiConfig, mcu.link.settings.hertz);
    this.port.onByte = (byte) => this.#start(byte);
    this.master = this.opened = false;
    this.control = this.sending = this.received = this.began = this.half = 0;
    // Step 0 only sets the first bit up, and each later one is an edge.
    this.step = STEPS + 1;
    this.finish = () => {
      mcu.advance(this.began + STEPS * this.half);
      this.port.completeTransfer(this.received);
    };
    mcu.afterWrite(SPCR, (control) => this.#configure(control));
  }

  // Make the edges that are due by `cycle`.
  advance(cycle) {
    const { mcu, control } = this;
    const { link, pins } = mcu;
    const idle = control & CPOL ? 1 : 0;
    const late = control & CPHA ? 1 : 0;
    for (; this.step <= STEPS; this.step++) {
      const { step } = this;
      const at = this.began + step * this.half;
      if (at > cycle) return;
      const time = mcu.timeOf(at);
      const clock = idle ^ (step & 1);
      const index = (step - late) >> 1;
      const place = control & DORD ? index : 7 - index;
      const samples = (step & 1) !== late;
      if (samples && step > 0) {
        this.received |= (link.sdoLine === MISO ? link.readSdo(time) : pins.rest(MISO)) << place;
      }
      pins.take(time, SCK, clock);
      if (!samples && index < 8) {
        if (clock) link.commit(time); // The data follows the edge, so the chips take the old bit.
        pins.take(time, MOSI, (this.sending >> place) & 1);
      }
      link.commit(time);
    }
  }

  #start(byte) {
    const { mcu } = this;
    if (!this.master) return; // A slave waits for a clock that never comes.
    if (!mcu.pins.isOutput(SS) && !mcu.pins.rest(SS)) {
      mcu.link.notes.add(
        "Pin 10 (SS) floats, and SPI stops if it drifts low: make it an output.",
      );
    }
    this.sending = byte;
    this.received = this.step = 0;
    this.began = mcu.cycleOfWrite();
    this.half = this.port.clockDivider >> 1;
    mcu.cpu.addClockEvent(this.finish, this.began + STEPS * this.half - mcu.cpu.cycles);
  }

  #configure(control) {
    const { mcu } = this;
    const { link, pins } = mcu;
    const cycle = mcu.cycleOfWrite();
    const time = mcu.timeOf(cycle);
    mcu.advance(cycle);
    const master = (control & (SPE | MSTR)) === (SPE | MSTR);
    if (master && !this.opened) {
      this.opened = true;
      link.tell(time, { port: { cs: "10", sdi: "11", sdo: "12", sclk: "13" } });
    }
    this.control = control;
    if (!master) this.step = STEPS + 1;
    if (master !== this.master) {
      this.master = master;
      pins.take(time, MOSI, master ? 0 : -1);
      pins.take(time, MISO, master ? Z : -1);
    }
    if (this.step > STEPS) pins.take(time, SCK, !master ? -1 : control & CPOL ? 1 : 0);
    link.commit(time);
  }
}
