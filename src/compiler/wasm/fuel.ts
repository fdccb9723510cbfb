// The code that keeps each lane's budget for loops.
import { FIELD, GLOBAL } from '../record.ts';
import { LANES, RECORD } from './values.ts';

const global = (slot: number): string => `i32.const 0 i32.load offset=${8 * slot}`;
const eachFuel = (code: (fuel: string, record: string) => string): string =>
  LANES.map((lane) => code(`$fuel${lane}`, RECORD[lane])).join('\n');

export const fillFuel = (budget: number): string => eachFuel((fuel) => `${global(budget)} local.set ${fuel}`);

export const LOAD_FUEL = eachFuel((fuel, record) => `${record} i32.load offset=${8 * FIELD.fuel} local.set ${fuel}`);
export const SAVE_FUEL = eachFuel((fuel, record) => `${record} local.get ${fuel} i32.store offset=${8 * FIELD.fuel}`);

/** Adds a sample's budget, up to the burst. A lane that has run out gets no more. */
export const REFUEL = eachFuel(
  (
    fuel,
  ) => `local.get ${fuel} i32.const 0 i32.ge_s if local.get ${fuel} ${global(GLOBAL.sampleBudget)} i32.add local.tee ${fuel}
${global(GLOBAL.burstBudget)} local.get ${fuel} ${global(GLOBAL.burstBudget)} i32.lt_s select local.set ${fuel} end`,
);
