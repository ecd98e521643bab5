// The namespace `nd.views`. Its functions copy no elements, and writes reach their sources.
export { concatenate, roll, stack } from './join.js';
export { repeat, take } from './pick.js';
export { blocks, crop, omit, quadrants, type Region, type RegionOptions } from './regions.js';
