// Weak references that young collections clear, unlike WeakRef.
import { addon } from '../../addon/load.js';

/** So many places in a row are rarely all taken, unless the table is nearly full. */
const PROBES = 8;

/** Holds objects weakly. Each keeps its place for as long as it lives. */
export class WeakTable<T extends object> {
  private readonly list;
  private next = 0;

  constructor(private readonly length: number) {
    this.list = addon.watchList(length);
  }

  /** Returns the object's place, if one is free. */
  put(object: T): number | undefined {
    for (let probe = 0; probe < PROBES; probe++) {
      const place = this.next;
      this.next = place + 1 < this.length ? place + 1 : 0;
      if (this.list.get(place) !== undefined) continue;
      this.list.watch(place, object);
      return place;
    }
    return undefined;
  }

  /** What is at a place now: nothing once its object has been collected, and later another object. */
  get(place: number): T | undefined {
    return this.list.get(place) as T | undefined;
  }
}
