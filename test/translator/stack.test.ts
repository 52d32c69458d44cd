// Translated code checks a stack frame once for many references, and makes a guest's calls as its own.
import { describe, expect, test } from 'vitest';
import { octal } from '../../src/text.js';
import { alike, MAPPED, SOON } from '../support/lockstep.js';
import { examine } from '../support/machine.js';

/** Enough instructions that a routine is called, and not copied in. */
const LONG = 'inc r3; '.repeat(12);

describe.each([40, 45])('frames on the 11/%i', (model) => {
  test.each([
    ['pushes', 'mov $40600,sp', 'inc r0; mov r0,-(sp); mov r0,-(sp); mov r0,-(sp)', 0o1416, 0o40276],
    ['pops', 'mov $40000,sp', 'inc r0; add (sp)+,r1; add (sp)+,r1; add (sp)+,r1', 0o1006, 0o40302],
  ])('%s abort at the very word where a page ends', (_, start, body, pdr, stackPointer) => {
    const machine = alike(
      `${MAPPED}; mov $${octal(pdr)},*$177604; mov $400,*$177644; mov $77406,*$177600; mov $fault,*$250; mov $40,r2
      2: mov $170000,-(sp); mov $3f,-(sp); rti
      3: ${start}; add r2,sp; add r2,sp; clr (sp); 1: ${body}; br 1b
      fault: mfpi sp; mov (sp)+,r4; cmp (sp)+,(sp)+; mov $1,*$177572; sob r2,2b; halt`,
      { model },
    );
    expect(machine.cpu.r[4]).toBe(stackPointer);
  });

  test.each(['*$172354', '(r3)'])('a stack that is moved by way of %s between two references is followed', (par) => {
    const machine = alike(
      `${MAPPED}; mov $140100,sp; mov $3000.,r2; mov $2000,r4; mov $100,r1; mov $172354,r3
      1: xor r1,r4; inc (sp); mov r4,${par}; inc 2(sp); mov $10,r0; 2: inc 4(sp); sob r0,2b; sob r2,1b; halt`,
      { model, thresholds: SOON },
    );
    expect(examine(machine, 0o200100, 3)).toEqual([1499, 1500, 12000]);
    expect(examine(machine, 0o210100, 3)).toEqual([1500, 1500, 12000]);
  });

  test('a stack that is made read-only is no longer written', () => {
    const machine = alike(
      `${MAPPED}; mov $fault,*$250; mov $140100,r5; mov $140000,sp; mov $3000.,r2
      1: inc 2(r5); ${LONG} sob r2,1b
      mov $77402,*$172314; inc r2; br 1b
      fault: halt`,
      { model },
    );
    expect(examine(machine, 0o140102, 1)).toEqual([3000]);
  });

  test.each([
    ['odd', '60101'],
    ['absent', '160010'],
  ])('a frame pointer that becomes %s traps', (_, pointer) => {
    const machine = alike(
      `mov $60100,sp; mov $2f,*$4; mov sp,r5; mov $1000,r2
      1: inc 2(r5); inc r0; sob r2,1b; mov $${pointer},r5; br 1b; 2: halt`,
      { model, thresholds: SOON },
    );
    expect(machine.cpu.r[0]).toBe(0o1000);
  });

  test('code is translated again once R5 has proved to be no frame pointer', () => {
    const machine = alike(
      `${MAPPED}; mov $60000,sp; mov sp,r5; mov $20000.,r2
      1: inc -2(r5); inc -4(r5); cmp r2,$19900.; bne 2f; mov $100004,r5; 2: sob r2,1b; halt`,
      { model, thresholds: SOON, least: 0.9 },
    );
    expect(examine(machine, 0o100000, 2)).toEqual([19899, 19899]);
  });

  test('a push may land on translated code', () => {
    const machine = alike(
      `mov $4000,sp; mov $100,r2; 1: clr -(sp); tst (sp)+; 2: inc r0; ${LONG} sob r2,1b
      tst r1; bne 3f; mov $2b+2,sp; mov $5201,-(sp); mov $4000,sp; mov $100,r2; br 1b; 3: halt`,
      { model },
    );
    expect([...machine.cpu.r.slice(0, 2)]).toEqual([0o100, 0o100]);
  });
});

describe('calls', () => {
  test('may go far deeper than WebAssembly’s are allowed to', () => {
    const machine = alike(
      `mov $150000,sp; mov $20000.,r0; jsr pc,down; halt
      down: dec r0; beq 1f; jsr pc,down; 1: inc r1; rts pc`,
      { least: 0.9 },
    );
    expect(machine.cpu.r[1]).toBe(20000);
  });

  test('that never return do not fill the host’s stack', () => {
    const machine = alike(
      `mov $1000,sp; mov $60000.,r2; br one
      one: mov $1000,sp; ${LONG} jsr pc,other
      other: ${LONG} dec r2; beq 1f; jsr pc,one; 1: halt`,
      { least: 0.9 },
    );
    expect(machine.cpu.r[3]).toBe((24 * 60000) & 0o177777);
  });

  test('may return past their caller', () => {
    const machine = alike(
      `mov $1000,sp; mov $1000,r2; 1: jsr pc,outer; inc r0; sob r2,1b; halt
      outer: ${LONG} jsr pc,inner; inc r1; rts pc
      inner: ${LONG} bit $3,r2; bne 2f; tst (sp)+; 2: rts pc`,
    );
    expect([...machine.cpu.r.slice(0, 2)]).toEqual([0o1000, 0o600]);
  });

  test('reach the new code of a routine that has been rewritten', () => {
    const machine = alike(
      `mov $1000,sp; mov $2000,r2; 1: jsr pc,routine; cmp r2,$1001; bne 2f; inc 3f; 2: sob r2,1b; halt
      routine: ${LONG} 3: inc r0; rts pc`,
      { thresholds: SOON },
    );
    expect([...machine.cpu.r.slice(0, 2)]).toEqual([0o1000, 0o1000]);
  });

  test('come back to the new code of a caller that has been rewritten', () => {
    const machine = alike(
      `mov $1000,sp; mov $2000,r2; 1: jsr pc,routine; 3: inc r0; sob r2,1b; halt
      routine: ${LONG} cmp r2,$1000; bne 2f; inc 3b; 2: rts pc`,
    );
    expect([...machine.cpu.r.slice(0, 2)]).toEqual([0o1000, 0o1000]);
  });

  test('trap on a return to an odd address', () => {
    const machine = alike(
      `mov $1000,sp; mov $2f,*$4; 1: jsr pc,routine; inc r0; br 1b; 2: halt
      routine: ${LONG} cmp r0,$1000; bne 3f; inc (sp); 3: rts pc`,
    );
    expect(machine.cpu.r[0]).toBe(0o1000);
  });
});
