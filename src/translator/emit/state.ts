// What is known, at a point in a region, of the machine that will run it.
import { Reg } from '../../cpu/psw.js';

/** A local, or if it is negative, the complement of a constant. A local is never changed while it is a value. */
export type Value = number;

/** For a register that has not been loaded. */
export const UNKNOWN: Value = 0x7f;

export function constant(value: number): Value {
  return ~value;
}

export function isConstant(value: Value): boolean {
  return value < 0;
}

export enum Rule {
  /** `a` is the flags, or the carry. */
  Given,
  /** `a` is a result that cannot have overflowed. */
  Result,
  Sum,
  Difference,
}

/** How to work out condition codes, if they turn out to be needed. The operands have no bits beyond their size. */
export interface Outcome {
  readonly rule: Rule;
  readonly a: Value;
  readonly b: Value;
  readonly byte: boolean;
}

/** A check of the stack's window, whose bounds grow as references come to rely on it. */
export interface Extent {
  low: number;
  high: number;
  /** Where its constants go in the code. */
  readonly lowAt: number;
  readonly highAt: number;
}

/** A local that points into the stack, and the checks, one for each way here, that made it. */
export interface Frame {
  readonly pointer: number;
  readonly extents: readonly Extent[];
}

/** A check that the slice will outlast what follows, whose time grows likewise. */
export interface Deadline {
  time: number;
  readonly at: number;
}

/** Beyond the registers' own bits. */
export enum Dirty {
  Flags = 1 << 7,
  Carry = Flags << 1,
}

function union<T>(a: readonly T[], b: readonly T[]): readonly T[] {
  return a === b ? a : a.concat(b.filter((each) => !a.includes(each)));
}

/** Registers and condition codes live in memory. This says where that is out of date, and what locals hold instead. */
export class State {
  /** A register is `held`, or else as in memory, plus what it has `moved`. */
  held: Value[] = [UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN];
  moved: number[] = [0, 0, 0, 0, 0, 0, 0];
  flags: Outcome | undefined = undefined;
  carry: Outcome | undefined = undefined;
  dirty = 0;
  /** What has been run and has yet to be charged. */
  time = 0;
  instructions = 0;
  cycles = 0;
  /** For each register that is known to point into the stack, how far beyond its frame's pointer. */
  frames: (Frame | undefined)[] = [undefined, undefined, undefined, undefined, undefined, undefined, undefined];
  offsets: number[] = [0, 0, 0, 0, 0, 0, 0];
  /** The latest checks of the clock, and the most time that they must allow for so far. */
  deadlines: readonly Deadline[] = [];
  elapsed = 0;

  /** What still holds once all has been stored and charged. */
  settled(): State {
    const state = new State();
    state.frames = this.frames.slice();
    state.offsets = this.offsets.slice();
    state.deadlines = this.deadlines;
    state.elapsed = this.elapsed;
    return state;
  }

  copy(): State {
    const state = this.settled();
    state.held = this.held.slice();
    state.moved = this.moved.slice();
    state.flags = this.flags;
    state.carry = this.carry;
    state.dirty = this.dirty;
    state.time = this.time;
    state.instructions = this.instructions;
    state.cycles = this.cycles;
    return state;
  }

  /** Keeps, of a settled state, what also holds on another way here. */
  meet(other: State): void {
    for (let n = 0; n < Reg.PC; n++) {
      const mine = this.frames[n];
      const theirs = other.frames[n];
      if (!mine || !theirs || mine.pointer !== theirs.pointer || this.offsets[n] !== other.offsets[n]) {
        this.frames[n] = undefined;
      } else if (mine !== theirs)
        this.frames[n] = { pointer: mine.pointer, extents: union(mine.extents, theirs.extents) };
    }
    this.deadlines = union(this.deadlines, other.deadlines);
    this.elapsed = Math.max(this.elapsed, other.elapsed);
  }

  /** The locals that hold something, one bit each. */
  get locals(): number {
    const { held, flags, carry } = this;
    let mask = 0;
    for (let n = 0; n < Reg.PC; n++) if (held[n] >= 0 && held[n] !== UNKNOWN) mask |= 1 << held[n];
    if (flags) mask |= bit(flags.a) | bit(flags.b);
    return carry ? mask | bit(carry.a) | bit(carry.b) : mask;
  }
}

function bit(value: Value): number {
  return value < 0 ? 0 : 1 << value;
}
