/** Audio that can be read at any place, without being held in memory. */
export interface AudioSource {
  readonly rate: number;
  readonly channels: number;
  readonly frames: number;
  /** Fills one array per channel wholly, starting at `fromFrame`, with zeros outside the source. */
  read(fromFrame: number, into: Float64Array[]): void;
}
