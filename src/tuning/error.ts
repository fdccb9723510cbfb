/** A tuning that cannot be used. For a file, `message` reads `file:line: reason`. */
export class TuningError extends Error {
  readonly reason: string;
  readonly file: string | null;
  /** Counts from 1. */
  readonly line: number | null;

  constructor(reason: string, at?: { file: string; line: number }) {
    super(at ? `${at.file}:${at.line}: ${reason}` : reason);
    this.name = 'TuningError';
    this.reason = reason;
    this.file = at?.file ?? null;
    this.line = at?.line ?? null;
  }
}
