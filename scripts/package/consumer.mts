// An ES module and a CommonJS one see the same NDArray.
import * as nd from 'ndlane';

import { product } from './consumer.js';

export const same: nd.NDArray<'float32', [2, 2]> = nd.add(product, product);
