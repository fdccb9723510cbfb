// Says when folders have changed and gone quiet. Folders are watched, not files, since editors replace files.
import fs from 'node:fs';
import path from 'node:path';

const SETTLE_MS = 15;
/** Most saves are complete by now. */
const GLANCE_MS = 2;
/** A file that is written without pause cannot put a reload off for longer than this. */
const LONGEST_WAIT_MS = 500;
/** Network drives and some container mounts send no events at all. */
const POLL_MS = 1000;
/** Recordings, logs, the rig and editors' swap files may share a folder with the scripts. */
const NOISE = /\.(wav|log|json|tmp|sw[a-p])$/i;

export interface WatchListener {
  /** Called early in each burst of changes, when files may still be half written. */
  onStirred(): void;
  onSettled(): void;
}

export class FolderWatcher {
  private readonly listener: WatchListener;
  private readonly watches = new Map<string, { watcher: fs.FSWatcher; identity: string }>();
  private readonly poll: NodeJS.Timeout;
  private files = new Set<string>();
  private settle: NodeJS.Timeout | undefined;
  private glance: NodeJS.Timeout | undefined;
  private waitingSinceMs = 0;

  constructor(listener: WatchListener) {
    this.listener = listener;
    this.poll = setInterval(() => this.settle ?? this.stir(), POLL_MS).unref();
  }

  /** Watches exactly these folders and files. Call it after each change: a folder may be new, or replaced. */
  watch(folders: string[], files: string[]): void {
    this.files = new Set(files);
    const places = new Set([...folders, ...files.map((file) => path.dirname(file))]);
    const wanted = new Map([...places].map((folder) => [folder, identityOf(folder)]));
    for (const [folder, { identity }] of this.watches) if (wanted.get(folder) !== identity) this.drop(folder);
    for (const [folder, identity] of wanted) if (identity && !this.watches.has(folder)) this.add(folder, identity);
  }

  close(): void {
    clearInterval(this.poll);
    clearTimeout(this.glance);
    clearTimeout(this.settle);
    this.watch([], []);
  }

  private add(folder: string, identity: string): void {
    try {
      const watcher = fs.watch(folder, { persistent: false }, (_event, name) => {
        if (!name || !NOISE.test(name) || this.files.has(path.join(folder, name))) this.hearChange();
      });
      watcher.on('error', () => this.drop(folder));
      this.watches.set(folder, { watcher, identity });
    } catch {
      // Out of watches, or not allowed one: polling still sees the changes.
    }
  }

  private drop(folder: string): void {
    this.watches.get(folder)?.watcher.close();
    this.watches.delete(folder);
  }

  private hearChange(): void {
    if (!this.settle) this.glance = setTimeout(() => this.listener.onStirred(), GLANCE_MS);
    this.stir();
  }

  private stir(): void {
    if (!this.settle) this.waitingSinceMs = performance.now();
    else if (performance.now() - this.waitingSinceMs > LONGEST_WAIT_MS) return;
    clearTimeout(this.settle);
    this.settle = setTimeout(() => {
      this.settle = undefined;
      this.listener.onSettled();
    }, SETTLE_MS);
  }
}

/** A folder that is deleted and made again often gets its old inode back, but not its old birth time. */
function identityOf(folder: string): string | undefined {
  try {
    const stats = fs.statSync(folder, { throwIfNoEntry: false });
    return stats && `${stats.ino}:${stats.birthtimeMs}`;
  } catch {
    return undefined;
  }
}
