// Copying class instances, such as models, with their float arrays replaced.
import { types as runtimeTypes } from 'node:util';

import { isNDArray, typeOf } from '../arrays/ndarray.js';
import { ValueError } from '../errors.js';
import { isList, isPlainObject } from './arguments.js';

const DEEPEST = 64;

function isFloatArray(value: unknown): boolean {
  return isNDArray(value) && typeOf(value).kind === 'float';
}

function isContainer(value: unknown): value is object {
  return (
    typeof value === 'object' && value !== null && !isNDArray(value) && !ArrayBuffer.isView(value)
  );
}

/** The values in a list, Map or object, read without calling getters. */
function membersOf(container: object): Iterable<unknown> {
  if (isList(container)) return container;
  if (runtimeTypes.isMap(container)) return container.values();
  return Object.keys(container).map(
    (key): unknown => Object.getOwnPropertyDescriptor(container, key)?.value,
  );
}

/**
 * The containers in `root` from which a float array can be reached. The loops rely on Sets and Maps
 * iterating over entries that are added meanwhile.
 */
function findHolders(root: object): Set<unknown> {
  const parents = new Map<object, object[]>([[root, []]]);
  const holders = new Set<object>();
  for (const container of parents.keys()) {
    for (const member of membersOf(container)) {
      if (isFloatArray(member)) holders.add(container);
      if (!isContainer(member)) continue;
      if (!parents.has(member)) parents.set(member, []);
      parents.get(member)?.push(container);
    }
  }
  for (const holder of holders) parents.get(holder)?.forEach((parent) => holders.add(parent));
  return holders;
}

/** Whether a bound or arrow function in a field would read the original's arrays in a copy. */
function isTied(owner: object, key: string, field: unknown, unchanged: Set<string>): boolean {
  if (typeof field !== 'function' || isPlainObject(owner)) return false;
  if (field.name === `bound ${key}`) return key in (Object.getPrototypeOf(owner) as object);
  const source = Function.prototype.toString.call(field);
  const isArrow = /^(?:async\s*)?(?:\(|[\w$]+\s*=>)/.test(source);
  const uses = [...source.matchAll(/\bthis\b(?:\.([\w$]+))?/g)];
  return isArrow && uses.some(([, used]) => !unchanged.has(used));
}

/**
 * A copy of `instance` with `change` applied to each float array, or undefined if it has none.
 * Objects without float arrays are shared, and an object that is reached twice is copied once.
 */
export function mapInstance(
  name: string,
  instance: unknown,
  change: (array: unknown, path: string) => unknown,
  rootPath: string,
): unknown {
  const holders = isContainer(instance) ? findHolders(instance) : undefined;
  if (!holders?.size) return undefined;
  const copies = new Map<unknown, unknown>();
  const copied = (value: unknown, path: string, depth: number): unknown => {
    if (isFloatArray(value)) return change(value, path);
    if (!holders.has(value)) return value;
    if (copies.has(value)) return copies.get(value);
    if (depth > DEEPEST)
      throw new ValueError(`${name}: objects are nested more than ${DEEPEST} deep`);
    const noted = <T>(copy: T): T => (copies.set(value, copy), copy);
    if (isList(value)) {
      const list = noted<unknown[]>([]);
      value.forEach((item, k) => (list[k] = copied(item, `${path}[${k}]`, depth + 1)));
      return list;
    }
    if (runtimeTypes.isMap(value)) {
      const map = noted(new Map<unknown, unknown>());
      for (const [key, item] of value)
        map.set(key, copied(item, `${path}.${String(key)}`, depth + 1));
      return map;
    }
    const copy = noted(Object.create(Object.getPrototypeOf(value) as object | null) as object);
    const fields: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(value);
    const unchanged = new Set<string>();
    for (const [key, field] of Object.entries(fields)) {
      const item: unknown = field.value;
      if (field.enumerable && (isFloatArray(item) || holders.has(item)))
        field.value = copied(item, `${path}.${key}`, depth + 1);
      else if ('value' in field) unchanged.add(key);
    }
    const tied = Object.keys(fields).find((key) =>
      isTied(value as object, key, fields[key].value, unchanged),
    );
    if (tied === undefined) return Object.defineProperties(copy, fields);
    throw new ValueError(
      `${name}: the function at ${path}.${tied} is tied to its instance, so no gradient could pass through it; make it a method`,
    );
  };
  return copied(instance, rootPath, 0);
}

/** No copy can have an instance's private members, and the runtime's own error does not say why. */
export function explainedForCopies(name: string, error: unknown): unknown {
  const isOfPrivate =
    runtimeTypes.isNativeError(error) &&
    error.name === 'TypeError' &&
    /private member #\S+ (from|to) an object/.test(error.message);
  if (!isOfPrivate) return error;
  return new ValueError(
    `${name}: the function gets a copy of each instance, which has no #private members; make them ordinary fields`,
    { cause: error },
  );
}
