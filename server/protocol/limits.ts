/** All well above real use. A request over a limit gets an `error`, unless its comment says otherwise. */
export const LIMITS = {
  /** Further clients are refused with HTTP 503. */
  clients: 64,
  messageBytes: 4 << 20,
  /** A message this large cannot even be read, and closes its socket with code 1009. */
  socketBytes: 16 << 20,
  /** For each client, with bursts of twice as many. Note-offs and pedal releases always pass. */
  messagesPerSecond: 4000,
  bytesPerSecond: 8 << 20,
  /** Requests of one client that are waiting for a compiler, an analysis or the disk. */
  pendingRequests: 64,
  scriptChars: 500_000,
  midiFileBytes: 2 << 20,
  midiMessageBytes: 4096,
  /** A client that answers no ping for this long has its notes and pedals released. */
  silenceSeconds: 4,
  /** And after this long it is disconnected. */
  disconnectSeconds: 15,
} as const;
