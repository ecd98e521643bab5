// Writes the public surface to api/ndlane.api.md. With --check, fails if that file is out of date.
import { rmSync, writeFileSync } from 'node:fs';

import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

// API Extractor takes one entry point, and does not see the members that are merged into NDArray.
const ENTRY = 'dist/types/surface.d.ts';
writeFileSync(
  ENTRY,
  `export * from './index.js';
import * as cluster from './cluster.js';
export { cluster as ndlane_cluster };
export type { Methods as NDArray_members } from './methods/install.js';`,
);
try {
  const config = ExtractorConfig.loadFileAndPrepare('api-extractor.json');
  const { succeeded } = Extractor.invoke(config, { localBuild: !process.argv.includes('--check') });
  if (!succeeded) {
    console.error(
      'If the change to the surface is meant, run `npm run api` and commit the report.',
    );
    process.exitCode = 1;
  }
} finally {
  rmSync(ENTRY);
}
