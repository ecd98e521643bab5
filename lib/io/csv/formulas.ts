// Text that a spreadsheet would run as a formula is written after an apostrophe, and read without it.

const FORMULA = /^'*[ \n]*[=+\-@\t\r]/;

export function guarded(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

export function unguarded(text: string): string {
  return text[0] === "'" && FORMULA.test(text) ? text.slice(1) : text;
}
