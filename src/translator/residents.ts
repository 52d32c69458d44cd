import type { Cpu } from '../cpu/cpu.js';
import { Mode } from '../cpu/psw.js';
import { Layout } from '../machine/layout.js';
import type { Memory } from '../machine/memory.js';
import { Shared } from './abi.js';
import { CodeMap } from './code-map.js';
import { Library } from './library.js';
import type { Program } from './program.js';
import { Resident } from './resident.js';

/** A program that changes more of its code than this is loading another over itself. */
const MOST_REWRITES = 64;

const MODES = [0, 1, 2, 3];
const NO_GENERATION = -1;

/** Keeps track of which programs are in core, and of which each mode is running. */
export class Residents {
  readonly library: Library;
  private residents: Resident[] = [];
  private readonly maps: CodeMap[];
  /** What each mode was last found to run, which holds while its mapping does. */
  private readonly running: (Resident | undefined)[] = [];
  private readonly shared: Int32Array;
  private readonly memory: Memory;
  private uses = 0;

  constructor(private readonly cpu: Cpu) {
    const { memory } = cpu.bus;
    this.memory = memory;
    this.shared = new Int32Array(memory.buffer);
    this.maps = MODES.map((mode) => new CodeMap(cpu.mmu, memory.words, mode));
    for (const mode of MODES) this.remember(mode, undefined, NO_GENERATION);
    this.library = new Library(memory.buffer, (program) => this.evict((each) => each.program === program));
    memory.onGuardedStore = (address, length, byInstruction) => this.stored(address, length, byInstruction);
  }

  map(mode: Mode): CodeMap {
    return this.maps[mode];
  }

  current(mode: Mode): Resident | undefined {
    return this.shared[Shared.Generations + mode] === this.cpu.mmu.generation[mode]
      ? this.running[mode]
      : this.find(mode);
  }

  /** As `current`, but it looks again, since a known program may have been loaded under the same mapping. */
  find(mode: Mode): Resident | undefined {
    const map = this.maps[mode];
    return this.remember(mode, this.residents.find((each) => each.isMappedBy(map)) ?? this.recognise(map));
  }

  /** Starts a new program, where `find` found none. */
  create(mode: Mode): Resident {
    return this.remember(mode, this.admit(this.library.create(mode)));
  }

  /** Guards what a resident's program has just learnt. Its other copies must be recognised afresh. */
  grown(resident: Resident): void {
    this.evict((each) => each.program === resident.program && each !== resident);
    this.guard(resident);
    this.remember(resident.program.mode, resident);
  }

  /** Tells the runtime too. */
  private remember<T extends Resident | undefined>(
    mode: Mode,
    resident: T,
    generation = this.cpu.mmu.generation[mode],
  ): T {
    const { shared } = this;
    const program = resident?.program;
    this.running[mode] = resident;
    shared[Shared.Generations + mode] = generation;
    shared[Shared.Programs + mode] = program?.tables ?? Layout.Programs;
    if (mode === Mode.Kernel) {
      shared[Shared.KernelPages] = program?.pages.reduce((pages, { number }) => pages | (1 << number), 0) ?? 0;
    }
    if (program) program.lastUsed = ++this.uses;
    return resident;
  }

  /** Of the programs that are there, the one of which most is known. */
  private recognise(map: CodeMap): Resident | undefined {
    let best: Program | undefined;
    for (const program of this.library.programs) {
      const better = program.mode === map.mode && program.size > (best?.size ?? 0);
      if (better && program.isIn(map, this.memory.words)) best = program;
    }
    return best && this.admit(best);
  }

  private admit(program: Program): Resident {
    const resident = new Resident(program, this.memory);
    this.residents.push(resident);
    this.guard(resident);
    return resident;
  }

  private guard(resident: Resident): void {
    resident.guard(this.map(resident.program.mode));
    this.cpu.mmu.tlb.flushWriting();
  }

  private evict(chosen: (resident: Resident) => boolean): void {
    if (!this.residents.some(chosen)) return;
    for (const resident of this.residents.filter(chosen)) {
      resident.release();
      this.remember(resident.program.mode, undefined, NO_GENERATION);
    }
    this.residents = this.residents.filter((resident) => !chosen(resident));
  }

  /** A program's store to itself costs only the translations of the word changed. Any other means that it has gone. */
  private stored(address: number, length: number, byInstruction: boolean): void {
    const running = byInstruction ? this.running[this.cpu.mode] : undefined;
    this.evict((resident) => resident !== running && resident.overlaps(address, length));
    if (!running) return;
    const { program } = running;
    for (const known of running.knownAt(address)) {
      if (program.differs(known, this.memory.words[address >> 1])) program.rewrite(known);
    }
    if (program.rewrites > MOST_REWRITES) this.library.forget(program);
  }
}
