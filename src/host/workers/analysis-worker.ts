// The thread that analyses scripts, which can take seconds.
import type { AnalysisRequest } from '../../analysis/requests.ts';
import { causeOf } from '../../audio/file-error.ts';
import { resampled } from '../../audio/resample.ts';
import { WavReader } from '../../audio/wav-reader.ts';
import { ScriptError } from '../../compiler/diagnostic.ts';
import type { SourceFile } from '../../script/front-end.ts';
import { analyzeScript } from '../analyze.ts';
import type { InputOpener } from '../analyze-subject.ts';
import { inputWithin } from '../library/confined-input.ts';
import { includeFrom } from '../script-files.ts';
import { serveTasks } from './task-worker.ts';

interface AnalysisTask {
  source: SourceFile;
  folders: readonly string[];
  request: AnalysisRequest;
}

const tasks = {
  async analyze({ source, folders, request }: AnalysisTask) {
    const locate = inputWithin(folders);
    const readers: WavReader[] = [];
    const openInput: InputOpener = ({ file, at }, rate) => {
      if (file === undefined) return undefined;
      try {
        const reader = new WavReader(locate(source, file));
        readers.push(reader);
        return resampled(reader, rate);
      } catch (thrown) {
        throw new ScriptError(at, causeOf(thrown));
      }
    };
    try {
      return await analyzeScript(source, includeFrom(folders, { confined: true }), request, openInput);
    } finally {
      for (const reader of readers) reader.close();
    }
  },
};

export type AnalysisTasks = typeof tasks;

serveTasks(tasks);
