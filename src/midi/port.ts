// What every kind of MIDI input looks like to the code that keeps them open.

export interface Port {
  /** The system's name for it; after a `#`, whatever tells one plugging-in from the next. */
  id: string;
  name: string;
  /** Throws with the reason if it cannot. */
  open(onBytes: (bytes: Uint8Array) => void): OpenPort;
}

export interface OpenPort {
  /** False once reading has failed. */
  readonly alive: boolean;
  close(): void;
}

/** The ports that are there now. Throws, with a line for the user, if there is nowhere to look. */
export type PortScanner = () => Port[];
