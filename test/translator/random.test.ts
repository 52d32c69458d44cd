import { describe, expect, test } from 'vitest';
import { Machine } from '../../src/machine/machine.js';
import { NEVER } from '../../src/translator/translator.js';
import { alike, EAGER, lockstep, SOON } from '../support/lockstep.js';
import { deposit, examine } from '../support/machine.js';
import { randomCalls } from '../support/random-calls.js';
import { randomProgram } from '../support/random-program.js';

const USUAL_SEEDS = 6;
/** `LOCKSTEP_SEEDS` asks for a longer run. */
const SEEDS = Number(process.env.LOCKSTEP_SEEDS ?? USUAL_SEEDS);

describe.each([40, 45])('random programs on the 11/%i run alike on both engines', (model) => {
  test.each([
    ['in kernel mode', { user: false, faults: false }, EAGER],
    ['in kernel mode, with bus errors', { user: false, faults: true }, SOON],
    ['in user mode', { user: true, faults: false }, SOON],
    ['in user mode, with MMU aborts', { user: true, faults: true }, EAGER],
    ['on the runtime’s interpreter alone', { user: true, faults: true }, NEVER],
    ['with the state logged after every step', { user: true, faults: true, logSteps: true }, EAGER],
  ])('%s', (_, kind, thresholds) => {
    let shares = 0;
    for (let seed = 1; seed <= SEEDS; seed++) {
      const { words, start } = randomProgram(seed, { model, steps: 150, passes: 12, ...kind });
      const build = (options) => {
        const machine = new Machine({ model, ...options });
        deposit(machine, 0, words);
        machine.start(start);
        return machine;
      };
      const { share } = lockstep(build, { thresholds });
      // A long run meets a few programs that mostly bail, and must go on past them.
      if (seed <= USUAL_SEEDS) expect(share > 0.3, `seed ${seed}`).toBe(thresholds !== NEVER);
      shares += share;
    }
    expect(shares / SEEDS > 0.3).toBe(thresholds !== NEVER);
  });
});

describe.each([40, 45])('random nests of calls on the 11/%i run alike on both engines', (model) => {
  test.each([
    ['in kernel mode', false, EAGER],
    ['in user mode', true, EAGER],
    ['in user mode, translated piece by piece', true, SOON],
  ])('%s', (_, user, thresholds) => {
    for (let seed = 1; seed <= SEEDS; seed++) {
      const machine = alike(randomCalls(seed, user), { model, thresholds, least: 0.3 });
      expect(examine(machine, 0o100002, 1), `seed ${seed}`).toEqual([0o12]);
    }
  });
});
