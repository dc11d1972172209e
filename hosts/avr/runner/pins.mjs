// The MCU's lines: the three ports, and the SPI port, serial port and timers where they take lines over.
import avr8js from "./avr8js.mjs";
import { X, Z } from "./link.mjs";

const CONFIGS = { D: avr8js.portDConfig, B: avr8js.portBConfig, C: avr8js.portCConfig };

export class Pins {
  constructor(mcu) {
    const { cpu, link } = mcu;
    this.mcu = mcu;
    this.link = link;
    // The level that a peripheral puts on each line in place of its port's, or -1.
    this.taken = new Int8Array(link.names.length).fill(-1);
    this.ports = Object.entries(link.settings.ports).map(([letter, names]) => {
      const config = CONFIGS[letter];
      const port = {
        config,
        first: link.names.indexOf(names[0]),
        size: names.length,
        gpio: new avr8js.AVRIOPort(cpu, config),
        value: 0,
        outputs: 0,
        pulled: 0,
      };
      port.gpio.addListener((value) => this.#written(port, value));
      cpu.readHooks[config.PIN] = () => this.#read(port);
      return port;
    });
  }

  // A peripheral drives `line`, if that is an output. With -1, it hands the line back.
  take(time, line, level) {
    this.taken[line] = level;
    const port = this.#portOf(line);
    this.#show(time, port, line - port.first);
  }

  lineOf(address, bit) {
    return this.ports.find(({ config }) => config.PORT === address).first + bit;
  }

  isOutput(line) {
    const port = this.#portOf(line);
    return (port.outputs >> (line - port.first)) & 1;
  }

  // What an input that the chips do not drive reads: 1 if it is pulled up, and else 0.
  rest(line) {
    const port = this.#portOf(line);
    return (port.value >> (line - port.first)) & 1;
  }

  #portOf(line) {
    return this.ports[line >> 3];
  }

  #written(port, value) {
    const { mcu, link } = this;
    const outputs = mcu.cpu.data[port.config.DDR];
    const changed = (value ^ port.value) | (outputs ^ port.outputs);
    const cycle = mcu.cycleOfWrite();
    mcu.advance(cycle);
    const time = mcu.timeOf(cycle);
    const dropped = port.pulled & ~value & ~outputs;
    port.value = value;
    port.outputs = outputs;
    for (let bit = 0; bit < port.size; bit++) if ((changed >> bit) & 1) this.#show(time, port, bit);
    link.commit(time);
    if ((value & ~outputs) !== port.pulled) this.#pull(port, value & ~outputs, dropped);
  }

  #show(time, port, bit) {
    const line = port.first + bit;
    const taken = this.taken[line];
    const driven = (port.outputs >> bit) & 1 || taken === X;
    this.link.set(time, line, !driven ? Z : taken < 0 ? (port.value >> bit) & 1 : taken);
  }

  #pull(port, pulled, dropped) {
    const changed = pulled ^ port.pulled;
    port.pulled = pulled;
    for (let bit = 0; bit < port.size; bit++) {
      if ((changed >> bit) & 1) port.gpio.setPin(bit, (pulled >> bit) & 1);
      if ((dropped >> bit) & 1 && !this.link.counts[port.first + bit]) {
        const name = this.link.names[port.first + bit];
        this.link.notes.add(`Pin ${name} is written while it is an input: is a pinMode missing?`);
      }
    }
  }

  #read(port) {
    const { mcu, link } = this;
    const value = mcu.cpu.data[port.config.PIN];
    const bit = link.sdoLine - port.first;
    if (bit < 0 || bit >= port.size || (port.outputs >> bit) & 1) return value;
    // The pin's synchroniser shows what was there a cycle ago.
    const cycle = mcu.cpu.cycles - 1;
    mcu.advance(cycle);
    return (value & ~(1 << bit)) | (link.readSdo(mcu.timeOf(cycle)) << bit);
  }
}
