import ts from 'typescript';
import { Code, type Label, ValueType, W } from '../../../src/translator/wasm/code.js';
import { perform, push } from './expressions.js';
import type { Linker } from './linker.js';
import { BlockScope, type Meaning, type Routine, type Scope, unsupported } from './meaning.js';
import { resolve } from './resolve.js';
import { block } from './statements.js';

const MOST_LOCALS = 128;

/** One WebAssembly function as it is written, with all that it calls copied in. */
export class Body {
  readonly code = new Code();
  /** The most locals in use at once, parameters included. */
  locals: number;
  /** Where a `throw` goes. */
  handler: Label | undefined;
  private used: number;
  private readonly active = new Set<ts.Node>();

  constructor(
    readonly linker: Linker,
    parameters: number,
  ) {
    this.locals = this.used = parameters;
  }

  /** The locals that `action` takes are free again after it. */
  withLocals<T>(action: () => T): T {
    const { used } = this;
    const result = action();
    this.used = used;
    return result;
  }

  /** Pops into a new local. */
  keep(fixed: boolean): Meaning {
    const index = this.used++;
    if (index === MOST_LOCALS) throw new Error('a function has too many locals; mark something that it calls @apart');
    this.locals = Math.max(this.locals, this.used);
    this.code.set(index);
    return { kind: 'local', index, fixed };
  }

  /** An expression as it is now, in a form that will not change. */
  hold(node: ts.Expression, scope: Scope): Meaning {
    const meaning = resolve(node, scope);
    const varies =
      meaning?.kind === 'local' ? !meaning.fixed : meaning?.kind === 'cell' || meaning?.kind === 'accessor';
    if (meaning && !varies) return meaning;
    push(this, node, scope);
    return this.keep(true);
  }

  /** Copies a routine in. True if it leaves a value. */
  inline({ declaration, scope: outer }: Routine, operands: readonly Meaning[]): boolean {
    const { code, active } = this;
    if (active.has(declaration)) unsupported(declaration, 'it calls itself');
    active.add(declaration);
    const scope = new BlockScope(outer);
    declaration.parameters.forEach((parameter, index) => {
      const operand = operands[index] ?? (parameter.initializer && resolve(parameter.initializer, scope));
      scope.names.set(parameter.name.getText(), operand ?? unsupported(parameter, 'no argument'));
    });
    const hasValue = !ts.isSetAccessor(declaration) && declaration.type?.kind !== ts.SyntaxKind.VoidKeyword;
    const { body } = declaration;
    const only = ts.isBlock(body) ? body.statements.length === 1 && body.statements[0] : body;
    const result = only && (ts.isReturnStatement(only) ? only.expression : ts.isExpression(only) && only);
    if (result) (hasValue ? push : perform)(this, result, scope);
    else {
      const exits = { return: {} };
      code.open(W.Block, exits.return, hasValue ? ValueType.I32 : ValueType.None);
      block(this, (body as ts.Block).statements, scope, exits);
      if (hasValue) code.op(W.Unreachable);
      code.end();
    }
    active.delete(declaration);
    return hasValue;
  }
}
