// The namespace `nd.ma`. As in numpy.ma, true in a mask means missing.
export {
  array,
  maskedEqual,
  maskedInvalid,
  maskedOutside,
  maskedWhere,
  type MaskedOptions,
} from './create.js';
