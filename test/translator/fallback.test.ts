import { afterEach, expect, test, vi } from 'vitest';
import { loaded, SECOND } from '../support/machine.js';

afterEach(() => vi.unstubAllGlobals());

test.each(['translator', 'interpreter'])('with no WebAssembly, the %s engine gives the same results', (engine) => {
  const run = () => {
    const machine = loaded('mov $50000.,r2; 1: add r2,r0; adc r1; sob r2,1b; 0', { engine });
    expect(machine.run(SECOND)).toBe('halted');
    return machine;
  };
  const usual = run();
  vi.stubGlobal('WebAssembly', undefined);
  const plain = run();
  expect(plain.translator).toBeUndefined();
  expect(plain.stats()).toEqual(usual.stats());
  expect(plain.cpu.r[1] * 65536 + plain.cpu.r[0]).toBe((50000 * 50001) / 2);
});
