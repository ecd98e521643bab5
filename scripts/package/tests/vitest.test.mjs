import * as arrow from 'apache-arrow';
import * as nd from 'ndlane';
import { expect, test } from 'vitest';

import peers from './peers.cjs';
import suite from './suite.cjs';

suite(nd, { test, expect });
peers(nd, arrow, { test, expect });
