const BAR_CELLS = 24;
const ERASE_LINE = '\r\x1b[K';

/** Minutes and seconds, as a transport shows them. */
function clock(seconds: number): string {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, '0')}`;
}

/** One line that redraws itself on a terminal, and stays out of pipes and logs. */
export class ProgressLine {
  private readonly stream: Pick<NodeJS.WriteStream, 'isTTY' | 'write'>;
  private isShown = false;

  constructor(stream: Pick<NodeJS.WriteStream, 'isTTY' | 'write'>) {
    this.stream = stream;
  }

  show(seconds: number, expectedSeconds: number): void {
    if (!this.stream.isTTY) return;
    const share = Math.min(1, seconds / expectedSeconds);
    const bar = '#'.repeat(Math.round(share * BAR_CELLS)).padEnd(BAR_CELLS, '-');
    const place = seconds > expectedSeconds ? 'dying away' : `of ${clock(expectedSeconds)}`;
    this.stream.write(`${ERASE_LINE}[${bar}] ${Math.floor(100 * share)}%  ${clock(seconds)} ${place}`);
    this.isShown = true;
  }

  clear(): void {
    if (this.isShown) this.stream.write(ERASE_LINE);
    this.isShown = false;
  }
}
