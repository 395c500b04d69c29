import jsep from 'jsep';
import { quote } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import { OPERATORS, plainSigns, quotesLike } from './signs';
import { UnitReader } from './units';

/** `at` is the index in the text. jsep does not record it, so the parser below adds it to every operand. */
export type Node = { at?: number } & (
  | { type: 'Literal'; value: unknown; unit?: string }
  | { type: 'Identifier'; name: string }
  | { type: 'UnaryExpression'; operator: string; argument: Node }
  | { type: 'BinaryExpression'; operator: string; left: Node; right: Node }
  | { type: 'ArrayExpression'; elements: (Node | null)[] }
  | { type: 'CallExpression'; callee: Node; arguments: Node[] }
  | { type: 'Compound' | 'MemberExpression' | 'ThisExpression' | 'ConditionalExpression' }
);

export class ExpressionError extends Error {
  constructor(cause: string, at: number) {
    super(`${cause} at position ${at + 1}`);
  }
}

export const KEYWORDS = ['and', 'or', 'not', 'in', 'true', 'false', 'null', 'this', 'contains'];

for (const { name, precedence } of OPERATORS) jsep.addBinaryOp(name, precedence);
jsep.addUnaryOp('not');

interface JsepParser {
  index: number;
  readonly expr: string;
  parse(): Node;
  gobbleSpaces(): void;
  gobbleExpressions(until?: number): Node[];
  gobbleBinaryOp(): string | false;
  gobbleToken(): Node | false;
  gobbleArray(): Node;
  gobbleIdentifier(): Node;
  gobbleStringLiteral(): Node;
  gobbleNumericLiteral(): Node;
}

interface JsepError {
  description?: string;
  index?: number;
}

const { Jsep } = jsep as unknown as { Jsep: new (text: string) => JsepParser };

const NUMBER = /(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/y;
const DECIMAL_COMMA = /\d+,\d+(?![\d.,])/y;
const GROUPED_DIGITS = /\d+([ .,"]\d+)+/y;
const NAME = /[\p{L}\p{N}\p{M}_$＿＄\u00ad]+/uy;
const AFTER_VALUE = / *($|[,;)\]&|<>=!≥≤≠]|(and|or)\b)/y;
const ESCAPES: Partial<Record<string, string>> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', v: '\v' };

function matchAt(pattern: RegExp, text: string, index: number): string | undefined {
  pattern.lastIndex = index;
  return pattern.exec(text)?.[0];
}

/** jsep reads the text in plain signs. Names, quoted texts and units come from the text as it was written. */
class Parser extends Jsep {
  private depth = 0;
  private isInList = false;

  /** With `mixesQuotes`, a curly quote also closes a straight one. */
  constructor(
    private readonly written: string,
    private readonly units: UnitReader,
    private readonly mixesQuotes: boolean,
  ) {
    super(plainSigns(written));
  }

  read(): Node {
    try {
      const tree = this.parse();
      if (tree.type === 'Compound') throw new ExpressionError('Expected a condition', 0);
      return tree;
    } catch (error) {
      const { description, index } = error as JsepError;
      if (description === undefined || index === undefined) throw error;
      throw new ExpressionError(description, Math.min(index, this.written.length));
    }
  }

  override gobbleExpressions(until?: number): Node[] {
    const nodes = super.gobbleExpressions(until);
    if (nodes.length < 2) return nodes;
    const at = positionOf(nodes[1]);
    const [found] = this.written.slice(at).split(/\s/);
    throw /^contains$/i.test(found)
      ? new ExpressionError('Write contains(parameter, "text") in place of the word', at)
      : new ExpressionError(`Expected an operator, such as > or "and", but found ${quote(found)}`, at);
  }

  override gobbleBinaryOp(): string | false {
    this.gobbleSpaces();
    for (const { name, written } of OPERATORS) {
      const found = matchAt(written, this.expr, this.index);
      if (found === undefined) continue;
      this.index += found.length;
      return name;
    }
    if (!/[-+*/%^]/.test(this.expr.charAt(this.index))) return false;
    throw new ExpressionError(
      `Filters do no arithmetic, so ${this.written[this.index]} cannot stand`,
      this.index,
    );
  }

  override gobbleToken(): Node | false {
    this.gobbleSpaces();
    const at = this.index;
    if (++this.depth > LIMITS.expressionDepth) {
      throw new ExpressionError(`Nested deeper than ${LIMITS.expressionDepth} levels`, at);
    }
    try {
      const node = super.gobbleToken();
      if (node) node.at ??= at;
      return node;
    } catch (error) {
      // jsep points at the end of the text, where it gave up.
      if (!/^(Unclosed [([]|Expected [)\]])$/.test((error as JsepError).description ?? '')) throw error;
      throw new ExpressionError('Nothing closes the bracket', at + this.expr.slice(at).search(/[([]/));
    } finally {
      this.depth--;
    }
  }

  override gobbleArray(): Node {
    this.isInList = true;
    const list = super.gobbleArray();
    this.isInList = false;
    return list;
  }

  override gobbleIdentifier(): Node {
    const written = matchAt(NAME, this.written, this.index);
    if (!written) {
      const [found = 'end'] = this.written.slice(this.index);
      throw new ExpressionError(`Unexpected ${quote(found)}`, this.index);
    }
    this.index += written.length;
    const name = written.normalize('NFKC').replaceAll('\u00ad', '');
    return { type: 'Identifier', name: KEYWORDS.includes(name.toLowerCase()) ? name.toLowerCase() : name };
  }

  override gobbleStringLiteral(): Node {
    const { written, index: start } = this;
    const isStrict = /["']/.test(written[start]) && !this.mixesQuotes;
    const closers = isStrict ? written[start] : quotesLike(written[start]);
    // Among curly single quotes, one within a word is an apostrophe.
    const sparesApostrophes = !isStrict && closers.includes("'");
    let value = '';
    for (this.index++; this.index < written.length;) {
      const character = written[this.index++];
      const next = written.charAt(this.index);
      if (closers.includes(character) && !(sparesApostrophes && /\p{L}/u.test(next)))
        return { type: 'Literal', value };
      value += character === '\\' ? (ESCAPES[next] ?? next) : character;
      if (character === '\\') this.index++;
    }
    throw new ExpressionError('Nothing closes the quotation mark', start);
  }

  override gobbleNumericLiteral(): Node {
    const digits = matchAt(NUMBER, this.expr, this.index);
    if (!digits || !Number.isFinite(Number(digits)))
      throw new ExpressionError('Not a usable number', this.index);
    this.refuseSeparatorsAfter(digits);
    this.index += digits.length;
    this.gobbleSpaces();
    const unit = this.unitHere();
    this.index += unit?.length ?? 0;
    return { type: 'Literal', value: Number(digits), unit };
  }

  /** Nothing tells 1,500 that is one and a half from 1,500 that is fifteen hundred, so neither is guessed. */
  private refuseSeparatorsAfter(digits: string): void {
    const { expr, index, written } = this;
    const whole = matchAt(GROUPED_DIGITS, expr, index) ?? '';
    const separatesItems = this.isInList && /[,，\t-\r ]/.test(written.charAt(index + digits.length));
    if (whole.length <= digits.length || separatesItems) return;
    const isDecimal = matchAt(DECIMAL_COMMA, expr, index) === whole && !/,\d{3}$/.test(whole);
    const remedy = isDecimal
      ? `A decimal number takes a point, not a comma, so write ${whole.replace(',', '.')}`
      : 'A number takes a decimal point, and no comma or other separator of thousands, so rewrite';
    const shown = written.slice(index, index + whole.length);
    throw new ExpressionError(`${remedy} ${isDecimal ? 'for ' : ''}${shown}`, index);
  }

  private unitHere(): string | undefined {
    const rest = this.written.slice(this.index);
    const own = this.units.own(rest);
    if (own) return own;
    const other = this.units.other(rest);
    // Before a further condition, the word is more likely another language's "and".
    return other && matchAt(AFTER_VALUE, this.expr, this.index + other.length) !== undefined
      ? other
      : undefined;
  }
}

export function positionOf(node: Node): number {
  return node.at ?? (node.type === 'BinaryExpression' ? positionOf(node.left) : 0);
}

export function parseExpression(text: string, units: readonly string[]): Node {
  const unitReader = new UnitReader(units);
  try {
    return new Parser(text, unitReader, false).read();
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    // Only now, since straight quotes may well hold curly ones.
    return new Parser(text, unitReader, true).read();
  }
}
