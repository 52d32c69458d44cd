import { Bytes } from './bytes.js';
import { ValueType, W } from './code.js';

export interface Signature {
  readonly parameters: readonly ValueType[];
  readonly results: readonly ValueType[];
}

export interface WasmFunction {
  /** An index into the module's signatures. */
  readonly signature: number;
  /** How many locals it has beyond its parameters: first of i64, then of i32. */
  readonly locals: readonly [i64: number, i32: number];
  readonly code: Uint8Array;
}

/** A module imports its functions, a memory and perhaps a table, in that order. It exports every function. */
export interface ModuleParts {
  readonly signatures: readonly Signature[];
  /** The signature of each imported function. */
  readonly imports: readonly number[];
  readonly hasTable: boolean;
  readonly functions: readonly WasmFunction[];
}

export type Exported = (...parameters: number[]) => number;

enum Section {
  Type = 1,
  Import = 2,
  Function = 3,
  Export = 7,
  Code = 10,
}

enum Kind {
  Function = 0,
  Table = 1,
  Memory = 2,
}

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const ANY_SIZE = [0, 0];
const SIZE_BYTES = 4;

/** Imports and exports are named by number. */
function writeName(out: Bytes, index: number): Bytes {
  const digits = String(index);
  out.byte(digits.length);
  for (let place = 0; place < digits.length; place++) out.byte(digits.charCodeAt(place));
  return out;
}

function sized(out: Bytes, write: () => void): void {
  const at = out.reserve(SIZE_BYTES);
  write();
  out.patch(at, SIZE_BYTES, out.length - at - SIZE_BYTES);
}

function section<T>(out: Bytes, id: Section, items: readonly T[], write: (item: T, index: number) => void): void {
  sized(out.byte(id), () => {
    out.unsigned(items.length);
    items.forEach(write);
  });
}

function writeBody(out: Bytes, { locals, code }: WasmFunction): void {
  sized(out, () => {
    out.byte(2).byte(locals[0]).byte(ValueType.I64).byte(locals[1]).byte(ValueType.I32);
    out.append(code).byte(W.End);
  });
}

/** The bytes are good until `out` is used again. */
export function encode(parts: ModuleParts, out: Bytes = new Bytes()): Uint8Array<ArrayBuffer> {
  const { signatures, imports, hasTable, functions } = parts;
  const externals = imports.map((signature) => [Kind.Function, signature]);
  externals.push([Kind.Memory, ...ANY_SIZE]);
  if (hasTable) externals.push([Kind.Table, FUNCTION_REFERENCE, ...ANY_SIZE]);
  out.length = 0;
  out.append(HEADER);
  section(out, Section.Type, signatures, ({ parameters, results }) =>
    out.byte(FUNCTION_TYPE).sized(parameters).sized(results),
  );
  section(out, Section.Import, externals, (type, index) => writeName(writeName(out, 0), index).append(type));
  section(out, Section.Function, functions, ({ signature }) => out.byte(signature));
  section(out, Section.Export, functions, (_, index) =>
    writeName(out, index)
      .byte(Kind.Function)
      .unsigned(imports.length + index),
  );
  section(out, Section.Code, functions, (each) => writeBody(out, each));
  return out.bytes;
}

/** Gives a module what it imports, in order, and returns its functions. */
export function instantiate(
  module: WebAssembly.Module,
  imports: readonly (Exported | WebAssembly.Memory | WebAssembly.Table)[],
): Exported[] {
  const { exports } = new WebAssembly.Instance(module, { 0: imports as unknown as WebAssembly.ModuleImports });
  return Object.values(exports) as Exported[];
}

/** A signature that takes so many i32. */
export function integers(parameters: number, ...results: ValueType[]): Signature {
  return { parameters: Array(parameters).fill(ValueType.I32), results };
}
