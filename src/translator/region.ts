// Finds the code to translate together: what can be reached from one address without a call, which is
// about one C function. Short routines such as `csv` are copied in where they are called.
import { Reg } from '../cpu/psw.js';
import { Op } from '../isa/op.js';
import { Flow, type Guest, readStep, type Step } from './step.js';

/** These keep a region's entries within `Entry.SlotShift` bits, and WebAssembly's compilers quick. */
const MOST_STEPS = 240;
const LONGEST_TRACE = 32;
const LONGEST_ROUTINE = 10;
const FARTHEST_CASE = 0o4000;

/** Instructions that are entered only at the first, and are charged for together. A branch leaves by the side. */
export interface Trace {
  readonly start: number;
  readonly steps: Step[];
  /** Whether control comes here from outside the region, such as on return from a call. */
  readonly entered: boolean;
  /** The addresses to which it may go, where they are known. */
  readonly successors: number[];
  /** The instruction that it runs into, unless it ends with a jump, and whether that is one for the interpreter. */
  readonly next: number | undefined;
  readonly handsOver: boolean;
}

/** A region's traces, by their start. */
export type Region = Map<number, Trace>;

class RegionFinder {
  /** Each instruction, followed by the routine that it calls if that is copied in. */
  private readonly found = new Map<number, Step[]>();
  /** Where traces start, and whether each is `entered`. */
  private readonly starts = new Map<number, boolean>();

  constructor(private readonly guest: Guest) {}

  find(root: number): Region {
    this.starts.set(root, true);
    // The map grows as it is walked.
    for (const start of this.starts.keys()) this.explore(start, start === root);
    const region: Region = new Map();
    for (const [start, entered] of this.starts)
      if (this.found.has(start)) region.set(start, this.trace(start, entered));
    return region;
  }

  private mark(address: number, entered: boolean): void {
    if (entered || !this.starts.has(address)) this.starts.set(address, entered);
  }

  private explore(start: number, isRoot: boolean): void {
    // What has never run is left out, until it is hot enough for a region of its own.
    if (!isRoot && !this.found.has(start) && !this.guest.hasRun(start)) return;
    for (let address = start; ; ) {
      if (this.found.has(address)) {
        this.mark(address, false);
        return;
      }
      const step = (isRoot && address === start) || this.wanted(address) ? readStep(this.guest, address) : undefined;
      if (!step) return;
      const returns = step.flow === Flow.Call && this.returns(step);
      const routine = returns ? this.routine(step.target) : undefined;
      this.found.set(address, routine ? [step, ...routine] : [step]);
      if (step.flow === Flow.Call && !routine) {
        if (returns) this.mark(step.next, true);
        return;
      }
      if (step.flow !== Flow.Call && step.target !== undefined) this.mark(step.target, false);
      if (step.op === Op.JMP) this.markCases(step);
      if (step.flow === Flow.Jump || (step.flow === Flow.Branch && !this.guest.hasRun(step.next))) return;
      address = step.next;
    }
  }

  /** A call that links through another register than the PC may have arguments after it. */
  private returns({ words, next }: Step): boolean {
    return ((words[0] >> 6) & 7) === Reg.PC || this.guest.hasRun(next);
  }

  /** C's `switch` is `jmp *table(r)`, to places that are near. A wrong guess only translates too much. */
  private markCases({ words: [word, table], address }: Step): void {
    if ((word & 0o70) !== 0o70 || (word & 7) === Reg.PC) return;
    for (let at = table; at < table + 2 * MOST_STEPS; at += 2) {
      const target = this.guest.peek(at);
      if (target === undefined || target & 1 || Math.abs(target - address) > FARTHEST_CASE) return;
      this.mark(target, true);
    }
  }

  /** Code that is translated already is not translated again, unless it is a short way out, such as `cret`. */
  private wanted(address: number): boolean {
    const { guest } = this;
    if (this.found.size >= MOST_STEPS) return false;
    return !guest.hasEntry(address) || this.routine(address) !== undefined;
  }

  /** The instructions at an address, if they run straight to what looks like a return. */
  private routine(start: number | undefined): Step[] | undefined {
    const steps: Step[] = [];
    for (let address = start; address !== undefined && steps.length < LONGEST_ROUTINE; ) {
      const step = readStep(this.guest, address);
      if (!step) break;
      steps.push(step);
      if (step.flow !== Flow.Next) return looksLikeReturn(step) ? steps : undefined;
      address = step.next;
    }
    return undefined;
  }

  private trace(start: number, entered: boolean): Trace {
    const { found, guest } = this;
    const steps: Step[] = [];
    const successors: number[] = [];
    for (let address = start; ; ) {
      const piece = found.get(address) as Step[];
      const { flow, target, next } = piece[0];
      const leaves = flow === Flow.Jump || (flow === Flow.Call && piece.length === 1);
      steps.push(...piece);
      if (flow !== Flow.Call && target !== undefined) successors.push(target);
      else if (flow === Flow.Call && leaves && this.starts.get(next)) successors.push(next);
      if (leaves) return { start, steps, entered, successors, next: undefined, handsOver: false };
      if (steps.length >= LONGEST_TRACE) this.mark(next, false);
      if (this.starts.has(next) || !found.has(next)) {
        const handsOver = !found.has(next) && guest.word(next) !== undefined && !readStep(guest, next);
        return { start, steps, entered, successors: [...successors, next], next, handsOver };
      }
      address = next;
    }
  }
}

/** RTS, or a jump through a register, which is how `csv` goes back. */
function looksLikeReturn({ op, words }: Step): boolean {
  return op === Op.RTS || ((op === Op.JMP || op === Op.JSR) && (words[0] & 0o70) === 0o10);
}

/** The region that starts at `root`, which is empty if the instruction there cannot be translated. */
export function findRegion(guest: Guest, root: number): Region {
  return new RegionFinder(guest).find(root);
}
