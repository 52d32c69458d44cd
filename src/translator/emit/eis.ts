// MUL, DIV, ASH and ASHC, as cpu/eis.ts defines them.
import { shiftCount } from '../../cpu/eis.js';
import { Op } from '../../isa/op.js';
import { Cause, Shared } from '../abi.js';
import { W } from '../wasm/code.js';
import { CLEAR, outcome, popCarry, popFlags, setCarry, setFlags } from './codes.js';
import type { Emitter } from './emitter.js';
import { readOperand } from './operands.js';
import { constant, isConstant, Rule, type Value } from './state.js';

function pair(e: Emitter, n: number): Value {
  const [high, low] = [e.register(n), e.register(n | 1)];
  return e.push(high).with(W.Shl, 16).push(low).op(W.Or).keep();
}

/** Puts 32 bits in a pair of registers, and pushes their flags. */
function setPair(e: Emitter, n: number, value: Value): Emitter {
  e.setRegister(n, e.get(value).with(W.Shr, 16).keep());
  e.setRegister(n | 1, e.get(value).word().keep());
  return e.get(value).with(W.ShrSigned, 16).get(value).with(W.Ne, 0).op(W.Or);
}

function pushExceedsWord(e: Emitter, value: Value): Emitter {
  return e.get(value).pushSigned(value, false).op(W.Ne);
}

function multiply(e: Emitter, n: number, source: Value): void {
  const product = e.pushSigned(e.register(n), false).pushSigned(source, false).op(W.Mul).keep();
  popFlags(setPair(e, n, product));
  popCarry(pushExceedsWord(e, product));
}

/** A division that fails is the interpreter's. WebAssembly's would trap on zero, and on -2^31 by -1. */
function divide(e: Emitter, n: number, source: Value): void {
  const dividend = pair(e, n);
  e.get(dividend).with(W.Eq, 1 << 31);
  e.push(source).op(W.Eqz).op(W.Or).bailIf(Cause.Other);
  const quotient = e.get(dividend).pushSigned(source, false).op(W.Div).keep();
  pushExceedsWord(e, quotient).bailIf(Cause.Other);
  e.setRegister(n, e.get(quotient).word().keep());
  e.setRegister(n | 1, e.get(dividend).get(quotient).push(source).op(W.Mul).op(W.Sub).word().keep());
  setFlags(e, outcome(Rule.Given, quotient));
  setCarry(e, CLEAR);
}

/** The locals that a shift sets. V is the sign of `overflow`. */
interface Shifted {
  readonly result: Value;
  readonly carry: Value;
  readonly overflow: Value;
}

function shiftLeft(e: Emitter, value: Value, count: Value, { result, carry, overflow }: Shifted): void {
  e.get(value).push(count).op(W.Shl).tee(result);
  e.push(count).op(W.ShrSigned).get(value).op(W.Ne).with(W.Shl, 31).set(overflow);
  e.get(value).i32(32).push(count).op(W.Sub).op(W.Shr);
  e.push(count).with(W.Ne, 0).op(W.And).set(carry);
}

/** The count is six bits, and negative. WebAssembly looks only at the low five of its complement. */
function shiftRight(e: Emitter, op: Op, value: Value, count: Value, { result, carry, overflow }: Shifted): void {
  e.get(value).push(count).with(W.Xor, -1).op(W.ShrSigned).tee(result);
  e.with(W.Shr, op === Op.ASH ? 16 : 0);
  e.with(W.And, 1).set(carry);
  e.get(result).with(W.ShrSigned, 1).set(result);
  e.i32(0).set(overflow);
}

function shift(e: Emitter, op: Op, n: number, source: Value): void {
  const { timing } = e.model;
  const value = op === Op.ASH ? e.push(e.register(n)).with(W.Shl, 16).keep() : pair(e, n);
  const shifted = { result: e.fresh(), carry: e.fresh(), overflow: e.fresh() };
  if (isConstant(source)) {
    const count = constant(~source & 0o77);
    e.addTime(timing.shift(op, shiftCount(~source)));
    if (shiftCount(~source) < 0) shiftRight(e, op, value, count, shifted);
    else shiftLeft(e, value, count, shifted);
  } else {
    const count = e.get(source).with(W.And, 0o77).keep();
    e.get(count).with(W.Shl, 2);
    e.memory(W.Load, 4 * (Shared.ShiftTimes + (op === Op.ASH ? 0 : 64)));
    e.addExtra(Math.max(timing.shift(op, 31), timing.shift(op, -32)));
    shiftRight(e.get(count).with(W.And, 0o40).open(W.If), op, value, count, shifted);
    shiftLeft(e.op(W.Else), value, count, shifted);
    e.end();
  }
  if (op === Op.ASHC) setPair(e, n, shifted.result);
  else {
    e.setRegister(n, e.get(shifted.result).with(W.Shr, 16).keep());
    e.get(shifted.result).with(W.ShrSigned, 16);
  }
  popFlags(e.get(shifted.overflow).op(W.Xor));
  setCarry(e, outcome(Rule.Given, shifted.carry));
}

export function emitEis(e: Emitter): void {
  const { op, words } = e.step;
  const n = (words[0] >> 6) & 7;
  const source = readOperand(e, words[0] & 0o77, false, 0);
  if (op === Op.MUL) multiply(e, n, source);
  else if (op === Op.DIV) divide(e, n, source);
  else shift(e, op, n, source);
}
