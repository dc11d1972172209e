// A timer's pins in its PWM modes. avr8js moves them only between instructions, and in fast PWM a
// count early, which would let a pulse that is too short pass. So the edges are made here.
import avr8js from "./avr8js.mjs";

// Besides one slope, there are two that take new compare values at the top, or at the bottom.
const [FAST, PHASE, FREQUENCY] = [1, 2, 3];

// For each PWM setting of the WGM bits: its slopes, and its top or the register that holds it.
const MODES = {
  8: { 1: [PHASE, 0xff], 3: [FAST, 0xff], 5: [PHASE, "OCRA"], 7: [FAST, "OCRA"] },
  16: {
    1: [PHASE, 0xff], 2: [PHASE, 0x1ff], 3: [PHASE, 0x3ff],
    5: [FAST, 0xff], 6: [FAST, 0x1ff], 7: [FAST, 0x3ff],
    8: [FREQUENCY, "ICR"], 10: [PHASE, "ICR"], 14: [FAST, "ICR"],
    9: [FREQUENCY, "OCRA"], 11: [PHASE, "OCRA"], 15: [FAST, "OCRA"],
  },
};

export class Pwm {
  constructor(mcu, config) {
    Object.assign(this, { mcu, config, timer: new avr8js.AVRTimer(mcu.cpu, config) });
    this.outputs = ["A", "B"].map((letter) => ({
      line: mcu.pins.lineOf(config[`compPort${letter}`], config[`compPin${letter}`]),
      register: `OCR${letter}`,
      connected: false,
      inverted: 0,
      level: 0,
    }));
    // The registers as they were written, and as the counter sees them.
    this.written = { OCRA: 0, OCRB: 0, ICR: 0 };
    this.seen = { ...this.written };
    this.slopes = this.limit = this.divider = 0;
    // The counter reached `count` at the cycle `at`, and reaches `next` at `due`. On the way down
    // the count is negative, so it always rises.
    this.count = this.at = this.next = 0;
    this.due = Infinity;
    for (const name of ["TCCRA", "TCCRB", "TCNT", "OCRA", "OCRB", "ICR"]) {
      if (config[name]) mcu.afterWrite(config[name], () => this.#write(name));
    }
  }

  get top() {
    return this.seen[this.limit] ?? this.limit;
  }

  // Go on to `due`. A pin moves as the counter leaves its compare value.
  step() {
    const { slopes, top } = this;
    const turns = this.next === this.#end();
    this.at = this.due;
    this.count = !turns ? this.next : slopes === FAST ? 0 : Math.min(1 - top, 0);
    if (slopes === FREQUENCY ? this.count === 0 : turns) this.seen = { ...this.written };
    for (const output of this.outputs.filter(({ connected }) => connected)) {
      const match = this.seen[output.register];
      if (turns) output.level = (slopes === FAST || match >= top) ^ output.inverted;
      else if (this.count === 1 + match) output.level = output.inverted;
      else if (this.count === 1 - match && slopes !== FAST) output.level = 1 ^ output.inverted;
      this.mcu.pins.take(this.mcu.timeOf(this.at), output.line, output.level);
    }
    this.#plan(this.at);
  }

  #write(name) {
    const { mcu, config } = this;
    const { data } = mcu.cpu;
    const cycle = mcu.cycleOfWrite();
    const value = data[config[name]] | (config.bits > 8 ? data[config[name] + 1] << 8 : 0);
    mcu.advance(cycle);
    const counts = this.divider && Math.floor((cycle - this.at) / this.divider);
    this.count += counts;
    this.at += counts * this.divider;
    if (name === "TCNT") this.count = value;
    else if (name.startsWith("TCCR")) this.#configure(cycle, name === "TCCRB");
    else this.written[name] = value;
    if (!this.slopes) this.seen = { ...this.written };
    this.seen.ICR = this.written.ICR; // It has no buffer.
    this.#plan(cycle);
  }

  #configure(cycle, restarts) {
    const { mcu, config, timer } = this;
    const [slopes, limit] = MODES[config.bits][timer.WGM] ?? [0, 0];
    // We keep step with avr8js, whose prescaler starts again at each write to TCCRB.
    if (restarts) [this.at, this.divider] = [cycle, config.dividers[timer.CS]];
    if (restarts || slopes !== this.slopes) {
      this.count = timer.debugTCNT * (this.count < 0 && slopes > FAST ? -1 : 1);
    }
    Object.assign(this, { slopes, limit });
    this.outputs.forEach((output, place) => {
      const bits = timer.TCCRA >> (6 - 2 * place);
      const connected = Boolean(slopes && bits & 2);
      if (connected !== output.connected) {
        mcu.pins.take(mcu.timeOf(cycle), output.line, connected ? output.level : -1);
      }
      Object.assign(output, { connected, inverted: bits & 1 });
    });
  }

  // A counter that is already past its top runs on until it overflows.
  #end() {
    return this.count <= this.top ? this.top + 1 : 2 ** this.config.bits;
  }

  #plan(cycle) {
    const { OCRA, OCRB } = this.seen;
    const stops = [0, 1 + OCRA, 1 + OCRB, 1 - OCRA, 1 - OCRB, this.#end()];
    this.next = Math.min(...stops.filter((count) => count > this.count));
    const running = this.slopes && this.divider;
    this.due = running ? this.at + (this.next - this.count) * this.divider : Infinity;
    this.mcu.pwms.sort((one, other) => one.due - other.due);
    this.mcu.link.commit(this.mcu.timeOf(cycle));
  }
}
