// The registers that the runtime and translated code serve without the host.
import { describe, expect, test } from 'vitest';
import { alike, MAPPED, SOON } from '../support/lockstep.js';

describe.each([40, 45])('on the 11/%i', (model) => {
  const options = { model, thresholds: SOON };

  test('a loop that polls the clock sees each tick at the same instruction', () => {
    const machine = alike('mov $12,r2; 2: clr *$177546; 1: inc r0; tstb *$177546; bpl 1b; sob r2,2b; halt', options);
    expect(Math.round(machine.clock.now / (1e9 / 60))).toBe(0o12);
  });

  test('a register that is polled shows what was last written to it', () => {
    const machine = alike(
      `mov $340,*$177776; mov $4000.,r2; mov $100,r3
      1: tst *$177546; xor r3,r1; mov r1,*$177546; mov *$177546,r4; bic $200,r4; cmp r1,r4; bne 2f; inc r0; 2: sob r2,1b; halt`,
      options,
    );
    expect(machine.cpu.r[0]).toBe(4000);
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
