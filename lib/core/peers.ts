// The optional packages that some functions need.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

import { ValueError } from './errors.js';

const require = createRequire(import.meta.url);

/** The path that `require` loads. `install` is what to install, if that is more. */
export function locatePeer(name: string, peer: string, install = peer): string {
  try {
    return require.resolve(peer);
  } catch (cause) {
    throw new ValueError(
      `${name}: this needs the package ${peer}; run \`npm install ${install}\``,
      { cause },
    );
  }
}

/** The copy that the program has loaded itself, be that by `require` or by `import`. */
export function loadPeer(name: string, peer: string, install = peer): unknown {
  const path = locatePeer(name, peer, install);
  return require(path in require.cache ? path : fileURLToPath(import.meta.resolve(peer)));
}
