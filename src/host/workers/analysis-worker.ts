// The thread that analyses scripts, which can take seconds.
import type { AnalysisRequest } from '../../analysis/requests.ts';
import type { SourceFile } from '../../script/front-end.ts';
import { analyzeScript } from '../analyze.ts';
import { includeFrom } from '../script-files.ts';
import { serveTasks } from './task-worker.ts';

const tasks = {
  analyze({ source, folders, request }: { source: SourceFile; folders: readonly string[]; request: AnalysisRequest }) {
    return analyzeScript(source, includeFrom(folders, { confined: true }), request);
  },
};

export type AnalysisTasks = typeof tasks;

serveTasks(tasks);
