// The instructions that tests combine with operands of their own.
import { INSTRUCTIONS } from '../../src/isa/instructions.js';

const mnemonics = (wanted: (row: (typeof INSTRUCTIONS)[number]) => boolean) =>
  INSTRUCTIONS.filter(wanted).map(({ mnemonic }) => mnemonic);
const base = (format: string) => mnemonics((row) => row.set === 'base' && row.format === format);

export const DOUBLE = base('src,dst');
export const SINGLE = base('dst').filter((name) => !/^(jmp|m[ft]p)/.test(name));
export const EIS = base('src,reg');
export const BRANCHES = base('branch');
export const FLOATING = mnemonics((row) => row.format === 'fsrc,ac');

export const isByte = (name: string) => INSTRUCTIONS.some((row) => row.mnemonic === name && row.byte);
