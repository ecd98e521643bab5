// What the tests of tables share.

export const plainly = ({ data, columns, text }) => [
  columns,
  data.toArray(),
  Object.fromEntries(text),
];

export function messageOf(read) {
  try {
    read();
  } catch (error) {
    return `${error.code}: ${error.message}`;
  }
  throw new Error('the data was read');
}

/** The options that a message suggests, as a user would paste them. */
export function suggestedIn(message) {
  const advice = message.includes('; pass {') ? message.slice(message.lastIndexOf('; pass {')) : '';
  const literals = advice.match(/\{ (?:'(?:[^'\\]|\\.)*'|[^'}])* \}/g) ?? [];
  return literals.map((literal) => new Function(`return ${literal}`)());
}
