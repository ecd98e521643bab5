// The Python literals that the header of a .npy file is made of. Nothing is evaluated.
import { FormatError, show } from '../../core/errors.js';

const DEEPEST = 32;
const TOKEN =
  /\s*(?:([[\](){}:,])|[uUbB]?'((?:[^'\\]|\\.)*)'|[uUbB]?"((?:[^"\\]|\\.)*)"|(-?\d+)[lL]?|(True|False|None))/y;
const CLOSERS: Partial<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };

/** A dict gives a Map, and a tuple or list a list. */
export function parseLiteral(name: string, text: string): unknown {
  let position = 0;
  const refusal = (): FormatError =>
    new FormatError(`${name}: cannot read the header from ${show(text.slice(position).trim())} on`);
  const peek = (): RegExpExecArray => {
    TOKEN.lastIndex = position;
    const token = TOKEN.exec(text);
    if (!token) throw refusal();
    return token;
  };
  const accept = (mark: string): boolean => {
    const token = peek();
    if (token[1] === mark) position += token[0].length;
    return token[1] === mark;
  };
  const value = (depth: number): unknown => {
    const [whole, mark, single, double, digits, word] = peek() as (string | undefined)[];
    const closer = mark && CLOSERS[mark];
    if (mark && (!closer || depth === DEEPEST)) throw refusal();
    position += (whole as string).length;
    if (!closer)
      return digits
        ? Number(digits)
        : word
          ? { True: true, False: false, None: null }[word]
          : (single ?? double);
    const items: unknown[] = [];
    while (!accept(closer)) {
      const item = value(depth + 1);
      if (closer === '}' && !accept(':')) throw refusal();
      items.push(closer === '}' ? [item, value(depth + 1)] : item);
      if (!accept(',') && peek()[1] !== closer) throw refusal();
    }
    return closer === '}' ? new Map(items as [unknown, unknown][]) : items;
  };
  const result = value(0);
  if (/[^\s\0]/.test(text.slice(position))) throw refusal();
  return result;
}
