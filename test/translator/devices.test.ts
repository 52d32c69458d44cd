// The registers that the runtime and translated code serve without the host.
import { describe, expect, test } from 'vitest';
import { alike, lockstep, MAPPED, SOON } from '../support/lockstep.js';
import { loaded } from '../support/machine.js';

describe.each([40, 45])('on the 11/%i', (model) => {
  const options = { model, thresholds: SOON };

  test('a loop that polls the printer sees it become ready at the same instruction', () => {
    const machine = alike('mov $40,r2; 2: mov r2,*$177566; 1: inc r0; tstb *$177564; bpl 1b; sob r2,2b; halt', options);
    expect(machine.cpu.r[0]).toBeGreaterThan(0o1000);
  });

  test('a register that is polled shows what was last written to it', () => {
    const build = (engine) => {
      const source =
        'mov $4000.,r2; 1: tst *$164000; mov r2,*$164000; cmp r2,*$164000; bne 2f; inc r0; 2: sob r2,1b; 0';
      const machine = loaded(source, { model, ...engine });
      let latch = 0;
      const write = (value) => {
        latch = value;
      };
      machine.bus.attach(0o764000, { passive: true, inert: true, read: () => latch, write });
      return machine;
    };
    const { machine, share } = lockstep(build, options);
    expect(machine.cpu.r[0]).toBe(4000);
    expect(share).toBeGreaterThan(0.5);
  });

  test('SR2 gives the address of the instruction that reads it, and SR0 the latest page', () => {
    const machine = alike(
      `${MAPPED}; clr r1; mov $4000.,r2
      1: inc r3; 2: mov *$177576,r0; sub $2b,r0; bis r0,r1; tst *$60000; add *$177572,r4; mov $1,*$177572; sob r2,1b; halt`,
      options,
    );
    expect(machine.cpu.r[1]).toBe(0);
  });

  test('page registers keep only the bits that they have, and a write clears the written bit', () => {
    const machine = alike(
      `${MAPPED}; mov $4000.,r2
      1: mov $-1,*$177642; mov *$177642,r0; inc *$60000; mov *$172306,r1; mov $600,*$172346; mov *$172306,r3
      bic r2,*$177602; bis $177777,*$177604; add *$177604,r4; inc r5; inc r5; inc r5; sob r2,1b; halt`,
      options,
    );
    expect([machine.cpu.r[0], machine.cpu.r[1], machine.cpu.r[3]]).toEqual([0o7777, 0o77506, 0o77406]);
  });

  test('the addresses of the PSW and the page registers are plain core once the I/O page is mapped out', () => {
    const machine = alike(
      `${MAPPED}; mov $4000.,r2
      1: mov $1234,*$177640; add *$177640,r0; bis $340,*$177776; mov *$177776,r1
      cmp r2,$2000.; bne 2f; mov $3000,*$172356; 2: sob r2,1b; halt`,
      options,
    );
    expect(machine.cpu.r[1]).toBe(0o340);
    expect(machine.bus.peek(0o317640)).toBe(0o1234);
  });
});
