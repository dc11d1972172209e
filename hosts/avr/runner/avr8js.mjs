// avr8js is not beside us: engine.py fetches it, and says where it is.
import { createRequire } from "node:module";

export default createRequire(import.meta.url)(process.env.A627X_AVR8JS);
