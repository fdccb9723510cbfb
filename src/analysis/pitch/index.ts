export { PitchEstimator, type PitchReading, READINGS_PER_SECOND } from './estimator.ts';
export { PITCH_RANGE_HZ } from './guess.ts';
export { measurePartial, type PartialMeasurement, type PartialOptions } from './partial.ts';
export { type HeardNote, heardNotes, longestNote, measurePitch } from './summary.ts';
export { IN_TUNE_CENTS, Tuner, type TunerReading } from './tuner.ts';
