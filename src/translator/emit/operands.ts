// The addressing modes, as `Operands` defines them.
import { Reg } from '../../cpu/psw.js';
import { PcOperand } from '../step.js';
import { W } from '../wasm/code.js';
import type { Emitter } from './emitter.js';
import { reach } from './frame.js';
import { Place, read, write } from './memory.js';
import { pageOf, readPageRegister, writePageRegister } from './page-registers.js';
import { isPsw, readPsw } from './psw.js';
import { constant, type Frame, isConstant, UNKNOWN, type Value } from './state.js';

const PUSH = 0o46;
const POP = 0o26;

function beyond(e: Emitter, n: number, index: number, byte: boolean, needsAddress: boolean): Place {
  const offset = needsAddress || n === Reg.PC ? undefined : reach(e, n, (index << 16) >> 16, byte);
  if (offset === undefined) return new Place(e.register(n, index), byte);
  return new Place(UNKNOWN, byte, (e.state.frames[n] as Frame).pointer, offset);
}

/** Finds where an operand is. Its mode must be neither register nor immediate. */
export function locate(e: Emitter, operand: number, byte: boolean, needsAddress = false): Place {
  if (operand === PcOperand.Absolute) return new Place(constant(e.nextWord()), byte);
  const n = operand & 7;
  const mode = operand >> 3;
  const deferred = mode > 1 && (mode & 1) !== 0;
  const size = byte && !deferred && n !== Reg.SP ? 1 : 2;
  if (mode === 4 || mode === 5) e.stepRegister(n, -size);
  const place = beyond(e, n, mode >= 6 ? e.nextWord() : 0, byte && !deferred, needsAddress && !deferred);
  if (mode === 2 || mode === 3) e.stepRegister(n, size);
  return deferred ? new Place(read(e, place, false), byte) : place;
}

/** Reads a place, which takes `oddTime` longer if it is an odd byte. */
export function readPlace(e: Emitter, place: Place, modifying: boolean, oddTime: number): Value {
  const { address, byte, offset } = place;
  const page = pageOf(e, place);
  if (page !== undefined) return readPageRegister(e, place, page);
  const value = isPsw(e, place) ? readPsw(e, place) : read(e, place, modifying);
  if (!byte || oddTime === 0) return value;
  if (address === UNKNOWN) e.addTime((offset & 1) * oddTime);
  else if (isConstant(address)) e.addTime((~address & 1) * oddTime);
  else e.get(address).with(W.And, 1).with(W.Mul, oddTime).addExtra(oddTime);
  return value;
}

export function writePlace(e: Emitter, place: Place, value: Value): void {
  const page = pageOf(e, place);
  if (page === undefined) write(e, place, value);
  else writePageRegister(e, place, page, value);
}

export function readRegister(e: Emitter, n: number, byte: boolean): Value {
  const value = e.register(n);
  return byte ? e.push(value).with(W.And, 0o377).keep() : value;
}

/** Reads any operand that will not be written. */
export function readOperand(e: Emitter, operand: number, byte: boolean, oddTime: number): Value {
  const mask = byte ? 0o377 : 0o177777;
  if (operand < 0o10) return readRegister(e, operand, byte);
  if (operand === PcOperand.Immediate) return constant(e.nextWord() & mask);
  if (operand === PcOperand.NextWord) return constant(e.step.words[1] & mask);
  return readPlace(e, locate(e, operand, byte), false, oddTime);
}

export function push(e: Emitter, value: Value): void {
  write(e, locate(e, PUSH, false), value);
}

export function pop(e: Emitter): Value {
  return read(e, locate(e, POP, false), false);
}
