// Runs the firmware as far as hosts/link.py allows, and tells it of crashes and resets.
import avr8js from "./avr8js.mjs";
import { Link, Z } from "./link.mjs";
import { Mcu } from "./mcu.mjs";

// A slice is too short to overfill a batch, and news goes out often enough to show progress.
const SLICE_CYCLES = 1000;
const SLICES_TO_NEWS = 2000;

const CAUSES = {
  watchdog: "The watchdog reset the firmware",
  jump: "The firmware jumped to address 0, as through a null pointer, and started again",
};

const link = new Link();
const flash = new Uint16Array(Uint8Array.from(Buffer.from(link.settings.flash, "hex")).buffer);
const eeprom = new avr8js.EEPROMMemoryBackend(link.settings.eeprom.length / 2);
eeprom.memory.set(Buffer.from(link.settings.eeprom, "hex"));

const when = (time) => `at ${+(time / 1e9).toPrecision(6)} ms`;

let mcu = new Mcu(link, flash, eeprom, 0, null);
let restart = null;
let halted = false;
for (let slices = 1; ; slices++) {
  mcu.run(SLICE_CYCLES, link.limit);
  const time = mcu.timeOf(mcu.cpu.cycles);
  mcu.advance(mcu.cpu.cycles);
  if (mcu.failure) link.tell(time, { ended: true, failure: `${mcu.failure}, ${when(time)}.` });
  if (mcu.restart) startAgain(time);
  if (mcu.halted && !halted) {
    halted = true;
    link.notes.add(`The firmware had halted, with interrupts off, ${when(time)}.`);
  }
  if (time >= link.limit || link.full || slices % SLICES_TO_NEWS === 0) {
    // One restart may be meant. It is forgiven once the firmware has outlived its first life.
    const survived = !restart || time > 2.1 * restart.time;
    if (restart && survived) link.notes.add(`${restart.what}, and it then ran on.`);
    const doubt = `${restart?.what}. The run ended too soon to rule out a reset loop.`;
    link.tell(time, survived ? {} : { failure: doubt });
  }
}

function startAgain(time) {
  const cause = CAUSES[mcu.restart];
  if (restart) {
    const failure = `A reset loop. ${restart.what}. ${cause} once more ${when(time)}.`;
    link.tell(time, { ended: true, failure });
  }
  restart = { time, what: `${cause} ${when(time)}` };
  if (mcu.restart === "watchdog") {
    // Every line floats, but the clock's keeps its charge until it is driven again.
    link.names.forEach((name, line) => name === link.wires.sclk?.[0] || link.set(time, line, Z));
    link.commit(time);
    mcu = new Mcu(link, flash, eeprom, time, mcu);
  }
  mcu.restart = null;
}
