// Finds and loads the binary.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

import type { Binding } from './binding.js';

const require = createRequire(import.meta.url);

function load(): Binding {
  const chosen = process.env.NDLANE_ADDON;
  try {
    if (chosen) return require(resolve(chosen)) as Binding;
    const findAndLoad = require('node-gyp-build') as (root: string) => Binding;
    return findAndLoad(fileURLToPath(new URL('../..', import.meta.url)));
  } catch (cause) {
    const platform = `${process.platform}-${process.arch}, Node ${process.versions.node}`;
    const cure = chosen
      ? 'Correct or unset NDLANE_ADDON.'
      : 'Run `npm rebuild ndlane` on this platform, which needs a C++20 compiler, make and Python. ' +
        'If the program is bundled, mark ndlane as external.';
    const reason = cause instanceof Error ? cause.message.trim() : String(cause);
    throw new Error(`ndlane could not load its binary on ${platform}: ${reason}\n${cure}`, {
      cause,
    });
  }
}

export const addon: Binding = load();

export const { version } = require('../../package.json') as { version: string };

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
