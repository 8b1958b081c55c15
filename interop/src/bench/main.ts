// Measures one piece of work on the official SDK, and prints the figure. `benchmarks/run` calls it.
import { decode, decodeParsed, encode, open, token } from './reading.js';
import { bytes, firstToken, load } from './runs.js';

const WORK: Record<string, (...args: string[]) => Promise<number>> = { decode, decodeParsed, encode, open, token, bytes, firstToken, load };

const [name = '', ...args] = process.argv.slice(2);
const work = WORK[name];
if (!work) throw new Error(`No work is named '${name}'; there are: ${Object.keys(WORK).join(', ')}`);
console.log(await work(...args));
