export const IS_STRESSED = process.env.NDLANE_RECYCLE === 'stress';

/** How often to repeat a trial. Under stress an allocation takes a thousand times as long. */
export const rounds = (count) => (IS_STRESSED ? count / 10 : count);

/** The environment of a child that measures how memory is managed for users. */
export const UNSTRESSED = { NDLANE_RECYCLE: '1' };
