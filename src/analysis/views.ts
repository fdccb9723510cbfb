// The answers that need only a sound, wherever it came from.
import { ANALYSIS_LIMITS, type RequestOf } from './requests.ts';
import { AnalysisError, type ResultOf } from './results.ts';
import { encodeSound, type Sound } from './sound.ts';
import { spectrogramOf, spectrumOf } from './spectrum.ts';
import { waveformOf } from './waveform.ts';

export type ViewKind = 'sound' | 'waveform' | 'spectrum' | 'spectrogram';

/** Throws if a view of so many frames would not fit in memory, or in a message. */
export function requireFrames(kind: string, frames: number, rate: number): void {
  const limit = kind === 'sound' ? ANALYSIS_LIMITS.soundFrames : ANALYSIS_LIMITS.frames;
  if (frames <= limit) return;
  throw new AnalysisError(
    `at most ${Math.floor(limit / rate)} s at ${rate} Hz can be analysed at once: choose a shorter span`,
  );
}

export function viewOf(sound: Sound, request: RequestOf<ViewKind>): ResultOf<ViewKind> {
  switch (request.kind) {
    case 'sound':
      return encodeSound(sound);
    case 'waveform':
      return waveformOf(sound, request);
    case 'spectrum':
      return spectrumOf(sound, request);
    case 'spectrogram':
      return spectrogramOf(sound, request);
  }
}
