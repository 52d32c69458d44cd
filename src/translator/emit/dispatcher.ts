// The two functions of the runtime that call regions, which its TypeScript has no way to do.
import { Entry, Exit, Shared, Type } from '../abi.js';
import { Code, W } from '../wasm/code.js';
import type { WasmFunction } from '../wasm/module.js';

/** A guest's calls are WebAssembly's up to this depth, and then all return, to be taken up again from the top. */
const DEEPEST = 200;

/** Pushes the running program's entry for the exit in a local, and leaves by `none` if there is no way on. */
function lookUp(code: Code, exit: number, entry: number, none: string): Code {
  // An odd PC is the interpreter's business too.
  code
    .get(exit)
    .with(W.And, Exit.Bail | 1)
    .brIf(none);
  code.get(exit).with(W.And, Exit.Pc).with(W.Shl, 1);
  code.load(4 * Shared.Program).op(W.Add);
  return code.memory(W.Load).tee(entry).op(W.Eqz).brIf(none);
}

function callRegion(code: Code, entry: number): Code {
  return code.get(entry).with(W.Shr, Entry.SlotShift).op(W.CallIndirect).byte(Type.Region).byte(0);
}

/** As a region, for any exit. It returns one that has no entry as it is. */
export function invoke(): WasmFunction {
  const [exit, depth, entry] = [0, 1, 2];
  const code = new Code().open(W.Block, 'none');
  lookUp(code, exit, entry, 'none').get(exit).get(depth);
  callRegion(code, entry).op(W.Return).end().get(exit).op(W.Extend);
  return { signature: Type.Region, locals: [0, 1], code: code.bytes };
}

/** Goes from region to region, for returns whose calls are no longer on WebAssembly's stack. */
export function dispatch(): WasmFunction {
  const [exit, result, entry] = [0, 1, 2];
  const code = new Code().open(W.Block, 'none').open(W.Loop, 'next');
  lookUp(code, exit, entry, 'none').get(exit).i32(DEEPEST);
  callRegion(code, entry).tee(result).op(W.Wrap).set(exit).br('next').end().end();
  code.i32(0).get(result);
  code.memory(W.Store64, 4 * Shared.Exit).get(exit);
  return { signature: Type.OneInteger, locals: [1, 1], code: code.bytes };
}
