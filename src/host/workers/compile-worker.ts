// The thread that reads, compiles and auditions scripts, so that neither the server nor the sound waits for it.
import type { Fault } from '../../engine/setup.ts';
import type { SourceFile, TranslateOptions } from '../../script/front-end.ts';
import { prepareScript } from '../audition.ts';
import { compileScript, translateScript } from '../compile.ts';
import { explainFault } from '../explain-fault.ts';
import { inputWithin } from '../library/confined-input.ts';
import { stampOf } from '../library/stamp.ts';
import { includeFrom } from '../script-files.ts';
import { serveTasks } from './task-worker.ts';

interface ScriptTask {
  source: SourceFile;
  folders: readonly string[];
  rate: number;
}

const LIVE_SECONDS = 2;

type OnTry = (file: string) => void;

/** Keeps the stamp of every path that a script tries, taken before it is read. */
function stamping(): { dependencies: Map<string, string>; onTry: OnTry } {
  const dependencies = new Map<string, string>();
  return { dependencies, onTry: (file) => dependencies.set(file, stampOf(file)) };
}

function liveOptions({ folders, rate }: Omit<ScriptTask, 'source'>, onTry?: OnTry): TranslateOptions {
  const include = includeFrom(folders, { confined: true, onTry });
  return { rate, frames: LIVE_SECONDS * rate, inputSkip: 0, live: true, include };
}

const tasks = {
  /** Starts the assembler while the audio process is still opening its device. */
  async warm() {
    await compileScript({ path: 'warm.ein', text: 'y = sin(phase);' }, liveOptions({ folders: [], rate: 48_000 }));
  },

  describe(task: ScriptTask) {
    const { dependencies, onTry } = stamping();
    const { program, diagnostics } = translateScript(task.source, liveOptions(task, onTry));
    return { info: program?.info ?? null, diagnostics, dependencies };
  },

  async prepare(task: ScriptTask) {
    const { dependencies, onTry } = stamping();
    return {
      ...(await prepareScript(task.source, liveOptions(task, onTry), inputWithin(task.folders, onTry))),
      dependencies,
    };
  },

  explain(task: ScriptTask & { fault: Fault }) {
    return explainFault(task.source, liveOptions(task), task.fault);
  },
};

export type CompileTasks = typeof tasks;

serveTasks(tasks);
