// Cases that random programs seldom reach.
import { describe, expect, test } from 'vitest';
import { alike, MAPPED, SOON } from '../support/lockstep.js';
import { examine } from '../support/machine.js';
import { BRANCHES, DOUBLE, EIS, SINGLE } from '../support/mnemonics.js';

describe('every operation gives the same result, codes and branches on boundary values', () => {
  const values = '0; 1; 17; 20; 37; 40; 77; 177; 200; 377; 400; 40000; 77777; 100000; 100001; 177600; 177777';
  const branches = BRANCHES.map((branch) => `mov r2,*$177776; ${branch} 1f; add r3,*$sum; 1: rol *$sum`);
  const direct = BRANCHES.filter((branch) => branch !== 'br');
  const operations = [
    ...DOUBLE.map((name) => `${name} (r4),r0`),
    ...SINGLE.map((name) => `${name} r0`),
    ...EIS.flatMap((name) => [`${name} (r4),r0`, `${name} (r4),r1`]),
    ...[0, 1, 15, 16, 31, -1, -16, -17, -32].flatMap((count) => [`ash $${count}.,r0`, `ashc $${count}.,r0`]),
    'xor r1,r0',
  ];

  test.each(operations)('%s', (operation) => {
    const apply = `mov (r5),r0; mov 2(r5),r1; mov r3,*$177776; ${operation}`;
    alike(`
      mov $1000,sp
      clr r3
    carries: mov $values,r5
    destinations: mov $values,r4
    sources: ${direct.map((branch) => `${apply}; ${branch} 1f; inc *$sum; 1: rol *$sum; adc *$sum`).join('\n')}
      ${apply}; mov *$177776,r2
      ${branches.join('\n')}
      add r2,*$sum; add r0,*$sum; rol *$sum; adc *$sum; add r1,*$sum
      tst (r4)+; cmp r4,$end; bhis 1f; jmp sources
    1: tst (r5)+; cmp r5,$end; bhis 1f; jmp destinations
    1: add $11,r3; cmp r3,$11; bne 1f; jmp carries
    1: halt
    values: ${values}
    end: 0
    sum = 40000`);
  });
});

describe.each([40, 45])('on the 11/%i', (model) => {
  const ticking = 'mov $1000,sp; mov $tick,*$100; mov $340,*$102; mov $100,*$177546';
  const logTicks = 'tick: add (sp),*$40000; rol *$40000; inc *$40002; rti';

  test('clock interrupts come at the same instruction while the priority goes up and down', () => {
    const machine = alike(
      `${ticking}; mov $20000,r2
      1: mov *$177776,-(sp); bis $340,*$177776; mul $3,r1; bicb $40,*$177776; inc r1; mov (sp)+,*$177776; sob r2,1b
      halt; ${logTicks}`,
      { model },
    );
    expect(examine(machine, 0o40002, 1)[0]).toBeGreaterThan(3);
  });

  test('N and Z may be set together', () => {
    alike(
      'mov $100,r2; 1: inc r1; inc r1; inc r1; inc r1; 274; bpl 2f; bne 2f; inc r0; 2: mov $17,*$177776; adc r0; 262; 250; sob r2,1b; halt',
      {
        model,
        least: 0.2,
      },
    );
  });

  test('the kernel copies through the user’s page registers, which note the write', () => {
    const machine = alike(
      `${MAPPED}; mov $30000,*$177776; mov $2000,r3
      2: mov r3,*$177640; mov $6,*$177600; clr r0; mov $32.,r1
      1: mov r3,-(sp); mtpi (r0); mfpi (r0)+; add (sp)+,r4; sob r1,1b
      mov *$177600,r5; mfpi sp; inc (sp); mtpi sp
      inc r3; cmp r3,$2100; bne 2b; halt`,
      { model, thresholds: SOON },
    );
    expect(machine.cpu.r[5]).toBe(0o106);
    expect(examine(machine, 0o207776, 1)).toEqual([0o2077]);
  });

  test('the kernel moves one of its own pages, data or code, under itself', () => {
    const machine = alike(
      `mov $340,*$177776; ${MAPPED}; mov $40,r2
      2: mov $2000,r3
      1: mov r3,*$172354; mov r3,*$140000; add *$140000,r4; mov $0,*$172340; mov $100,*$177546; mov r3,*$177410
      inc r3; cmp r3,$2400; bne 1b; sob r2,2b; halt`,
      { model, thresholds: SOON },
    );
    expect(examine(machine, 0o237700, 1)).toEqual([0o2377]);
  });

  test('a push into the yellow zone still traps after thousands have', () => {
    const machine = alike(
      `mov $3000,*$177774; mov $2f,*$4; mov $3000.,r2
      1: mov $3402,sp; inc r1; inc r1; inc r1; inc r1; inc r1; inc r1; clr -(sp); clr -(sp); halt
      2: inc r0; sob r2,1b; halt`,
      { model, thresholds: SOON },
    );
    expect(machine.cpu.r[0]).toBe(3000);
  });

  test('an abort in the middle of a region leaves what the interpreter leaves', () => {
    const machine = alike(
      `${MAPPED}; mov $fault,*$250; mov $406,*$172304; mov $20,r2
      2: mov $40000,r0; mov r0,r1
      1: inc r3; mov (r0)+,(r1)+; sec; br 1b
      fault: add *$177572,r4; add *$177574,r4; add *$177576,r4; add (sp)+,r4; add (sp)+,r4
      mov $1,*$177572; sob r2,2b; halt`,
      { model },
    );
    expect(machine.cpu.r[3]).toBe(0o20 * 0o101);
  });

  test('a jump to a page that is not there aborts with the same SR2', () => {
    alike(
      `${MAPPED}; mov $fault,*$250; clr *$172304; mov $200,r2
      1: mov $40000,r0; inc r3; inc r3; inc r3; inc r3; jmp (r0)
      fault: add *$177576,r4; cmp (sp)+,(sp)+; mov $1,*$177572; sob r2,1b; halt`,
      { model },
    );
  });

  test('a runaway recursion meets the stack limit at the same call', () => {
    const machine = alike('mov $7000,sp; mov $3000,*$177774; mov $2f,*$4; 1: inc r0; jsr pc,1b; 2: halt', { model });
    expect(machine.cpu.r[0]).toBe((0o7000 - 0o3400) / 2 + 1);
  });

  test('a routine that is copied in may return elsewhere', () => {
    const machine = alike(
      `mov $1000,sp; mov $100,r2
      1: mov r2,r0; bic $!2,r0; jsr pc,skip; inc r1; sob r2,1b; halt
      skip: add r0,(sp); rts pc`,
      { model },
    );
    expect(machine.cpu.r[1]).toBe(0o40);
  });

  test('a source of (pc) reads the destination’s word', () => {
    const machine = alike('mov $100,r2; mov $40000,r1; 1: add (pc),4(r1); sob r2,1b; halt', { model });
    expect(examine(machine, 0o40004, 1)).toEqual([0o400]);
  });
});

test('dividing the least number by minus one overflows, where WebAssembly’s own division would trap', () => {
  const machine = alike(
    'mov $1000,r2; 1: mov $100000,r0; clr r1; mov $-1,r3; div r3,r0; bvc 2f; inc r4; 2: sob r2,1b; halt',
    { least: 0.3 },
  );
  expect(machine.cpu.r[4]).toBe(0o1000);
});
