import { parseWithoutProcessing } from 'handlebars/dist/cjs/handlebars/compiler/base.js';
import { errorMessage } from '../../../base/error-message.ts';
import { didYouMean } from '../../../base/nearest.ts';
import { Problem } from '../../../core/http/problem.ts';
import { DOCUMENT_HELPERS } from './document-helpers.ts';
import { LOGIC_HELPERS } from './logic-helpers.ts';
import { TEXT_HELPERS } from './text-helpers.ts';
import { type Call, type Helper, itemsOf, lookUp, print } from './values.ts';

type Program = hbs.AST.Program;
type Invocation = hbs.AST.MustacheStatement | hbs.AST.BlockStatement | hbs.AST.SubExpression;

interface Scope {
  context: unknown;
  data: Record<string, unknown>;
  parameters: Map<string, unknown>;
  outer?: Scope;
}

const HELPERS = new Map<string, Helper>(
  Object.entries({ ...LOGIC_HELPERS, ...TEXT_HELPERS, ...DOCUMENT_HELPERS }),
);
const MAX_STEPS = 2_000_000;
const LONGEST_OUTPUT = 64 * 2 ** 20;
const TAG =
  /(\s*)\{\{(~?)(!--.*?--|![^}]*|(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[^'"}])*?)(~?)\}\}(\}?)(\s*)/gs;

const failure = (reason: string): Problem => new Problem('TEMPLATE_ERROR', reason);

/** Smooths over what Handlebars.java reads and handlebars.js does not: `path.0`, and a tag that touches a JSON brace. */
function normalize(source: string): string {
  return source.replace(TAG, (_, before, trimsBefore, inner: string, trimsAfter, brace, after) => {
    const indexed = inner.replace(
      /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|\[[^\]]*\]|(?<![\w.\]])-?\d+\.\d+|\.(\d+)(?![\w-])/g,
      (token, index) => (index ? `.[${index}]` : token),
    );
    const end = brace && inner[0] !== '{' ? '{{! }}}' : brace;
    return `${trimsBefore ? '' : before}{{${indexed}}}${end}${trimsAfter && !brace ? '' : after}`;
  });
}

/** Walks the syntax tree itself, with Handlebars.java's rules. Nothing is escaped, and nothing is compiled to code. */
export class Rendering {
  readonly #variables: Map<string, unknown>;
  readonly #root: Scope;
  #steps = 0;

  constructor(model: object, permittedSystemKeys: readonly string[]) {
    this.#variables = new Map([['\npermittedSystemKeys', permittedSystemKeys]]);
    this.#root = { context: model, data: { root: model }, parameters: new Map() };
  }

  render(template: Template): string {
    return typeof template === 'string' ? template : this.#program(template(), this.#root);
  }

  #program(program: Program | undefined, scope: Scope): string {
    let text = '';
    this.#steps++;
    for (const statement of program?.body ?? []) {
      if (statement.type === 'ContentStatement')
        text += (statement as hbs.AST.ContentStatement).value;
      else if (/^(Mustache|Block)Statement$/.test(statement.type))
        text += print(this.#invoke(statement as Invocation, scope));
      else if (statement.type !== 'CommentStatement')
        throw failure('Partials and decorators are not supported.');
      this.#steps += text.length > LONGEST_OUTPUT ? MAX_STEPS : 1;
    }
    this.#steps += text.length / 200;
    if (this.#steps > MAX_STEPS)
      throw failure('The template repeats too often, or makes too much text.');
    return text;
  }

  #evaluate(node: hbs.AST.Expression, scope: Scope): unknown {
    if (node.type === 'SubExpression') return this.#invoke(node as hbs.AST.SubExpression, scope);
    if (node.type !== 'PathExpression') return (node as hbs.AST.StringLiteral).value;
    const { parts, depth, data, original } = node as hbs.AST.PathExpression;
    const [head, ...rest] = parts;
    let current: Scope | undefined = scope;
    for (let i = 0; i < depth; i++) current = current?.outer;
    if (head === undefined) return current?.context;
    let value: unknown;
    // A name that the innermost context lacks falls through to the outer ones, unless it says `this`.
    for (
      ;
      current && value === undefined;
      current = /^(this\b|\.\/)/.test(original) ? undefined : current.outer
    ) {
      value = data
        ? lookUp(current.data, head)
        : (current.parameters.get(head) ?? lookUp(current.context, head));
    }
    return rest.reduce(lookUp, value ?? this.#variables.get(head));
  }

  #invoke(node: Invocation, scope: Scope): unknown {
    const name = String((node.path as hbs.AST.PathExpression).original);
    const { program, inverse } = node as Partial<hbs.AST.BlockStatement>;
    const isCall = node.params.length > 0 || node.hash !== undefined;
    // A row's own `date` or `size` wins over the helper of that name.
    const plain = isCall ? undefined : this.#evaluate(node.path, scope);
    const helper = plain === undefined || program ? HELPERS.get(name) : undefined;
    if (!helper && isCall)
      throw failure(`There is no helper "${name}".${didYouMean(name, HELPERS.keys())}`);
    if (!helper && node.type !== 'BlockStatement') return plain;
    const enter: Call['block'] = (context, data, values = []) => {
      const parameters = new Map(
        program?.blockParams?.map((parameter, i) => [parameter, values[i]]),
      );
      return this.#program(program, data ? { context, data, parameters, outer: scope } : scope);
    };
    const call: Call = {
      args: helper ? node.params.map((parameter) => this.#evaluate(parameter, scope)) : [plain],
      hash: Object.fromEntries(
        node.hash?.pairs.map(({ key, value }) => [key, this.#evaluate(value, scope)]) ?? [],
      ),
      block: node.type === 'BlockStatement' ? enter : undefined,
      inverse: () => this.#program(inverse, scope),
      variables: this.#variables,
    };
    try {
      const result = (helper ?? HELPERS.get(Array.isArray(plain) ? 'each' : 'with'))?.(call);
      if (name === 'range') this.#steps += itemsOf(result).length;
      return result;
    } catch (error) {
      if (error instanceof Problem) throw error;
      return `[ERROR: ${name}: ${errorMessage(error)}]`;
    }
  }
}

/** Plain text, or a syntax tree that is parsed on first use, as WireMock fails only when it serves. */
export type Template = string | (() => Program);

export function compileTemplate(source: string): Template {
  let program: Program | undefined;
  const parse = (): Program => {
    try {
      program ??= parseWithoutProcessing(normalize(source));
      return program;
    } catch (error) {
      throw failure(errorMessage(error).split('\n').slice(0, 2).join(' '));
    }
  };
  return source.includes('{{') ? parse : source;
}

/** For the text of a `jsonBody`: each string is a template of its own, and what it renders is escaped as JSON. */
export function compileJsonTemplate(json: string): (rendering: Rendering) => string {
  const pieces = json
    .split(/("(?:[^"\\]|\\.)*")/)
    .map((piece, i) =>
      i % 2 === 1 && piece.includes('{{') ? compileTemplate(JSON.parse(piece)) : piece,
    );
  try {
    for (const piece of pieces) if (typeof piece !== 'string') piece();
  } catch {
    // A block runs from one string into another, so the text is rendered whole.
    const whole = compileTemplate(json);
    return (rendering) => rendering.render(whole);
  }
  return (rendering) =>
    pieces
      .map((piece) => (typeof piece === 'string' ? piece : JSON.stringify(rendering.render(piece))))
      .join('');
}
