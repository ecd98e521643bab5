import * as nd from 'ndlane';
import { describe, expect, test } from 'vitest';

import { assertRefuses } from './compare.js';

/**
 * Tests a table of calls and their messages, by class of error. Each call gets a [2, 3] array of 0
 * to 5, and must leave it so.
 */
export function testRefusals(refusals) {
  describe.each(Object.keys(refusals))('%s', (code) => {
    const titleOf = (call) => String(call).replace(/__\w+__/g, 'nd');
    const cases = refusals[code].map(([call, message]) => [titleOf(call), call, message]);
    test.each(cases)('%s', (_, call, message) => {
      const a = nd.arange(6).reshape([2, 3]);
      assertRefuses(() => call(a), code, message);
      expect(a.ravel().toArray()).toEqual([0, 1, 2, 3, 4, 5]);
    });
  });
}
