import { parseWithoutProcessing } from 'handlebars/dist/cjs/handlebars/compiler/base.js';
import { errorMessage } from '../../../base/error-message.ts';
import { didYouMean } from '../../../base/nearest.ts';
import { Problem } from '../../../core/http/problem.ts';
import { type Call, type Helper, listItems, lookUp, print } from './values.ts';

export type Program = hbs.AST.Program;
type Invocation = hbs.AST.MustacheStatement | hbs.AST.BlockStatement | hbs.AST.SubExpression;

/** Plain text, or a function that parses on first use, as WireMock fails only when it serves. */
export type Template = string | ((parse?: TemplateDialect['parse']) => Program);

export type HelperTable = ReadonlyMap<string, Helper>;

/** What differs between the Handlebars of Java, of JavaScript and of .NET. */
export interface TemplateDialect {
  helpers: HelperTable;
  parse(source: string): Program;
  /** `isEscaped` is true for a tag with two braces. */
  print(value: unknown, isEscaped: boolean): string;
  lookUp(container: unknown, key: string): unknown;
  /** Whether a helper that fails makes the whole template fail, and does not print its error. */
  failsOnError?: boolean;
  /** Whether a helper that does not exist gives nothing, and no error. */
  ignoresUnknownHelpers?: boolean;
  /** Whether a helper wins over a field of the same name. */
  prefersHelpers?: boolean;
}

interface Scope {
  context: unknown;
  /** The values that start with `@`, such as `@index`. */
  data: Record<string, unknown>;
  /** The names that a block declares with `as |item|`. */
  parameters: Map<string, unknown>;
  outer?: Scope;
}

// These limits stop a template that would block the server or use up its memory.
const MAX_STEPS = 2_000_000;
const MAX_OUTPUT_LENGTH = 64 * 2 ** 20;
const CHARACTERS_PER_STEP = 200;

/** Captures a tag's content, its `~` marks, a brace right after it, and the space around it. */
const TAG =
  /(\s*)\{\{(~?)(!--.*?--|![^}]*|(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[^'"}])*?)(~?)\}\}(\}?)(\s*)/gs;
/** Captures the index in `path.0`. It matches strings, brackets and decimals only to skip them. */
const NUMERIC_SEGMENT =
  /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|\[[^\]]*\]|(?<![\w.\]])-?\d+\.\d+|\.(\d+)(?![\w-])/g;

const templateError = (reason: string): Problem => new Problem('TEMPLATE_ERROR', reason);

/**
 * Rewrites what Handlebars.java accepts and handlebars.js does not: `path.0`, and a tag that
 * touches a closing brace of JSON. It also trims the space beside `~`.
 */
function normalize(source: string): string {
  return source.replace(TAG, (_, before, trimsBefore, inner: string, trimsAfter, brace, after) => {
    const content = inner.replace(NUMERIC_SEGMENT, (token, index) =>
      index ? `.[${index}]` : token,
    );
    // An empty comment keeps the brace apart from the tag, unless the tag has three of its own.
    const end = brace && inner[0] !== '{' ? '{{! }}}' : brace;
    const leadingSpace = trimsBefore ? '' : before;
    const trailingSpace = trimsAfter && !brace ? '' : after;
    return `${leadingSpace}{{${content}}}${end}${trailingSpace}`;
  });
}

const parseAsJava = (source: string): Program => parseWithoutProcessing(normalize(source));

/** Handlebars.java, as WireMock sets it up, escapes nothing. */
export const createJavaDialect = (helpers: HelperTable): TemplateDialect => ({
  helpers,
  parse: parseAsJava,
  print: (value) => print(value),
  lookUp,
});

/**
 * Renders the templates of one response. It walks the syntax tree, so that no user's template is
 * ever compiled to code.
 */
export class Renderer {
  readonly #dialect: TemplateDialect;
  readonly #permittedSystemKeys: readonly string[];
  readonly #variables = new Map<string, unknown>();
  readonly #root: Scope;
  #steps = 0;

  constructor(model: object, dialect: TemplateDialect, permittedSystemKeys: readonly string[]) {
    this.#dialect = dialect;
    this.#permittedSystemKeys = permittedSystemKeys;
    this.#root = { context: model, data: { root: model }, parameters: new Map() };
  }

  render(template: Template): string {
    return typeof template === 'string'
      ? template
      : this.#renderProgram(template(this.#dialect.parse), this.#root);
  }

  #renderProgram(program: Program | undefined, scope: Scope): string {
    let text = '';
    this.#steps++;
    for (const statement of program?.body ?? []) {
      text += this.#renderStatement(statement, scope);
      this.#steps += text.length > MAX_OUTPUT_LENGTH ? MAX_STEPS : 1;
    }
    this.#steps += text.length / CHARACTERS_PER_STEP;
    if (this.#steps > MAX_STEPS) {
      throw templateError('The template repeats too often, or makes too much text.');
    }
    return text;
  }

  #renderStatement(statement: hbs.AST.Statement, scope: Scope): string {
    switch (statement.type) {
      case 'ContentStatement':
        return (statement as hbs.AST.ContentStatement).value;
      case 'MustacheStatement':
      case 'BlockStatement': {
        const { escaped = false } = statement as Partial<hbs.AST.MustacheStatement>;
        return this.#dialect.print(this.#invoke(statement as Invocation, scope), escaped);
      }
      case 'CommentStatement':
        return '';
      default:
        throw templateError('Partials and decorators are not supported.');
    }
  }

  #evaluate(node: hbs.AST.Expression, scope: Scope): unknown {
    if (node.type === 'SubExpression') return this.#invoke(node as hbs.AST.SubExpression, scope);
    if (node.type !== 'PathExpression') return (node as hbs.AST.StringLiteral).value;
    const { parts, depth, data, original } = node as hbs.AST.PathExpression;
    const { lookUp } = this.#dialect;
    const [head, ...rest] = parts;
    let current: Scope | undefined = scope;
    // Each `../` goes out by one scope.
    for (let i = 0; i < depth; i++) current = current?.outer;
    if (head === undefined) return current?.context;

    // A name is looked up in the outer scopes too, unless it starts with `this` or `./`.
    const isLocal = /^(this\b|\.\/)/.test(original);
    let value: unknown;
    while (current && value === undefined) {
      if (data) value = lookUp(current.data, head);
      else value = current.parameters.get(head) ?? lookUp(current.context, head);
      current = isLocal ? undefined : current.outer;
    }
    return rest.reduce(lookUp, value ?? this.#variables.get(head));
  }

  #invoke(node: Invocation, scope: Scope): unknown {
    const name = String((node.path as hbs.AST.PathExpression).original);
    const { program, inverse } = node as Partial<hbs.AST.BlockStatement>;
    const isBlock = node.type === 'BlockStatement';
    const hasArguments = node.params.length > 0 || node.hash !== undefined;
    // In Java a field named `date` or `size` wins over the helper of that name.
    const value = hasArguments ? undefined : this.#evaluate(node.path, scope);
    const mayBeHelper = value === undefined || program || this.#dialect.prefersHelpers;
    const helper = mayBeHelper ? this.#dialect.helpers.get(name) : undefined;
    if (!helper && hasArguments) {
      if (this.#dialect.ignoresUnknownHelpers) return undefined;
      throw templateError(
        `There is no helper "${name}".${didYouMean(name, this.#dialect.helpers.keys())}`,
      );
    }
    if (!helper && !isBlock) return value;

    const renderBlock: Call['block'] = (context, data, values = []) => {
      const parameters = new Map(
        program?.blockParams?.map((parameter, i) => [parameter, values[i]]),
      );
      const inner = data ? { context, data, parameters, outer: scope } : scope;
      return this.#renderProgram(program, inner);
    };
    const call: Call = {
      args: helper ? node.params.map((parameter) => this.#evaluate(parameter, scope)) : [value],
      hash: Object.fromEntries(
        node.hash?.pairs.map((pair) => [pair.key, this.#evaluate(pair.value, scope)]) ?? [],
      ),
      block: isBlock ? renderBlock : undefined,
      inverse: () => this.#renderProgram(inverse, scope),
      variables: this.#variables,
      data: scope.data,
      model: this.#root.context,
      permittedSystemKeys: this.#permittedSystemKeys,
    };
    // A block that is named after a value loops over a list, and enters anything else.
    const run = helper ?? this.#dialect.helpers.get(Array.isArray(value) ? 'each' : 'with');
    try {
      const result = run?.(call);
      // A range takes time to build, even if nothing loops over it.
      if (name === 'range') this.#steps += listItems(result).length;
      return result;
    } catch (error) {
      if (error instanceof Problem) throw error;
      if (this.#dialect.failsOnError) throw templateError(`${name}: ${errorMessage(error)}`);
      return `[ERROR: ${name}: ${errorMessage(error)}]`;
    }
  }
}

export function compileTemplate(source: string): Template {
  if (!source.includes('{{')) return source;
  let program: Program | undefined;
  return (parse = parseAsJava) => {
    try {
      program ??= parse(source);
      return program;
    } catch (error) {
      const firstLines = errorMessage(error).split('\n').slice(0, 2);
      throw templateError(firstLines.join(' '));
    }
  };
}

/** Compiles a JSON body. Each string is a template of its own, whose result is escaped as JSON. */
export function compileJsonTemplate(json: string): (renderer: Renderer) => string {
  const pieces = json.split(/("(?:[^"\\]|\\.)*")/).map((piece, i) => {
    const isString = i % 2 === 1;
    return isString && piece.includes('{{') ? compileTemplate(JSON.parse(piece)) : piece;
  });
  try {
    for (const piece of pieces) {
      if (typeof piece !== 'string') piece();
    }
  } catch {
    // A block may open in one string and close in another, so the text is rendered as a whole.
    const whole = compileTemplate(json);
    return (renderer) => renderer.render(whole);
  }
  return (renderer) =>
    pieces
      .map((piece) => (typeof piece === 'string' ? piece : JSON.stringify(renderer.render(piece))))
      .join('');
}
