import { programRows } from '../programs/index.js';

export const reach = 1.3;
export const besideHeap = true;

export const rows = programRows(0);
