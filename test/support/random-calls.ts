// Random programs in the style of compiled C: nested functions that work on their stack frames by way of SP, R5 and
// pointers. The stack lies across two pages that are apart in core, and clock interrupts come throughout.
import { octal } from '../../src/text.js';
import { MAPPED } from './lockstep.js';
import { BRANCHES, DOUBLE, isByte, SINGLE } from './mnemonics.js';
import { Random } from './random.js';

const FUNCTIONS = 8;
const PAGE_FIVE = 0o120000;
/** Below R5 are two saved registers, and then this many bytes of locals. */
const LOCALS = 0o24;

class Writer {
  private labels = 0;
  private current = 0;

  constructor(private readonly random: Random) {}

  function(number) {
    this.current = number;
    const enter = this.random.pick(['jsr r5,enter', 'mov r5,-(sp); mov sp,r5; mov r3,-(sp); mov r4,-(sp)']);
    return `f${number}: ${enter}; sub $${octal(LOCALS)},sp\n${this.block(3, 5)}\njmp leave`;
  }

  private block(depth, most = 3) {
    return Array.from({ length: 1 + this.random.below(most) }, () => this.statement(depth)).join('\n');
  }

  private register() {
    return `r${this.random.below(4)}`;
  }

  /** How far below R5 a local is. */
  private local(byte) {
    const offset = 6 + this.random.below(LOCALS - 1);
    return byte ? offset - 1 : offset & ~1;
  }

  private destination(byte) {
    return this.random.pick([this.register(), '(sp)', `-${octal(this.local(byte))}(r5)`]);
  }

  private source(byte) {
    const above = octal(this.random.below(0o40) & (byte ? ~0 : ~1));
    const word = octal(this.random.word());
    return this.random.pick([this.destination(byte), `${above}(sp)`, `${above}(r5)`, `$${word}`, 'sp', 'r5']);
  }

  private operation(destination = (byte) => this.destination(byte)) {
    const name = this.random.pick([...DOUBLE, ...SINGLE]);
    const byte = isByte(name);
    return `${name} ${DOUBLE.includes(name) ? `${this.source(byte)},` : ''}${destination(byte)}`;
  }

  private statement(depth) {
    const { random } = this;
    const [a, b] = [`l${this.labels++}`, `l${this.labels++}`];
    const inner = () => this.block(depth - 1);
    const simple = [
      () => this.operation(),
      () => `${this.operation()}; ${this.operation()}; ${this.operation()}`,
      () => `mov r5,r1; sub $${octal(this.local(false))},r1; ${this.operation(() => '(r1)')}`,
      () => `mov sp,-(sp); ${this.operation(() => '*(sp)+')}`,
      () => `dec r5; incb -${octal(this.local(true) - 1)}(r5); inc r5`,
      () => `tst -(r5); add -(r5),${this.register()}; cmp (r5)+,(r5)+`,
      () => `mov r5,-(sp); mov $100100,r5; clr -(sp); ${this.operation()}; tst (sp)+; mov (sp)+,r5`,
      () => `mov r0,-(sp); jsr pc,skip; com ${this.register()}; tst (sp)+`,
      () => this.call(),
    ];
    const nested = [
      () => `mov ${this.source(false)},-(sp)\n${inner()}\nadd (sp)+,${this.register()}`,
      () => `sub $10,sp\n${inner()}\n${random.pick(['add $10,sp', 'cmp (sp)+,(sp)+; cmpb (sp)+,(sp)+'])}`,
      () => `${this.operation()}; ${random.pick(BRANCHES)} ${a}; jmp ${b}; ${a}: ${inner()}\n${b}:`,
      () => `bit $1,r0; beq ${a}; clr -(sp); clr -(sp); br ${b}; ${a}: sub $4,sp; ${b}: ${inner()}\nadd $4,sp`,
      () =>
        `mov r4,-(sp); clr -(sp); mov $2,r4; ${a}: ${inner()}\ndec r4; beq ${b}; jmp ${a}; ${b}: tst (sp)+; mov (sp)+,r4`,
    ];
    return random.pick(depth > 0 && random.oneIn(2) ? nested : simple)();
  }

  /** Only to a later function, so that it ends. */
  private call() {
    const callee = this.current + 1 + this.random.below(3);
    if (callee >= FUNCTIONS) return this.operation();
    return this.random.pick([`jsr pc,f${callee}`, `jsr pc,*$f${callee}`, `mov $f${callee},r0; jsr pc,(r0)`]);
  }
}

/** The source of a program that halts after some clock ticks. */
export function randomCalls(seed: number, user: boolean) {
  const random = new Random(seed);
  const writer = new Writer(random);
  return `${MAPPED}
    mov $3000,*$172352; mov $172300,r0; mov $177600,r1
    1: mov 40(r0),40(r1); mov (r0)+,(r1)+; cmp r0,$172316; bne 1b
    mov $tick,*$100; mov $340,*$102; mov $100,*$177546
    mov $${user ? '170000' : '0'},-(sp); mov $body,-(sp); rti
    tick: add (sp),*$100000; inc *$100002; cmp *$100002,$12; bne 1f; halt; 1: rti

    body: mov $${octal(PAGE_FIVE + 0o400)},sp
    1: jsr pc,f0; sub $${octal(2 + 2 * random.below(16))},sp; cmp sp,$${octal(PAGE_FIVE - 0o100)}; bhi 1b; br body
    enter: mov r5,r0; mov sp,r5; mov r3,-(sp); mov r4,-(sp); jmp (r0)
    leave: mov -2(r5),r3; mov -4(r5),r4; mov r5,sp; mov (sp)+,r5; rts pc
    skip: bit $2,2(sp); beq 1f; add $2,(sp); 1: rts pc
    ${Array.from({ length: FUNCTIONS }, (_, number) => writer.function(number)).join('\n')}`;
}
