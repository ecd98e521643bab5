// Finds and loads the binary.
import { resolve } from 'node:path';

import type { Binding } from './binding.js';
import { HOME, requireFromHome as require } from './home.js';

function load(): Binding {
  const chosen = process.env.NDLANE_ADDON;
  try {
    if (chosen) return require(resolve(chosen)) as Binding;
    const findAndLoad = require('node-gyp-build') as (root: string) => Binding;
    return findAndLoad(HOME);
  } catch (cause) {
    const platform = `${process.platform}-${process.arch}, Node ${process.versions.node}`;
    const cure = chosen
      ? 'Correct or unset NDLANE_ADDON.'
      : 'Run `npm rebuild ndlane` on this platform, which needs a C++20 compiler, make and Python.';
    const reason = cause instanceof Error ? cause.message.trim() : String(cause);
    throw new Error(`ndlane could not load its binary on ${platform}: ${reason}\n${cure}`, {
      cause,
    });
  }
}

export const addon: Binding = load();

export const { version } = require('./package.json') as { version: string };

/** The number by which the binary knows a dtype, routine or kernel. */
export function numberOf(
  list: 'dtypes' | 'routines' | 'maps' | 'reductions',
  name: string,
): number {
  const position = addon[list].indexOf(name);
  if (position >= 0) return position;
  throw new Error(
    `ndlane's binary is stale: its ${list} lack ${name}. Run \`npm rebuild ndlane\`.`,
  );
}
