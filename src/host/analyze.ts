// The one entry point for analysing a script. It computes for up to seconds, so a server calls it in a worker.
import { AnalysisError, type AnalysisOutcome, type AnalysisRequest, type ResultOf } from '../analysis/results.ts';
import type { SourceFile, TranslateOptions } from '../script/front-end.ts';

/** A bad script comes back as diagnostics. A request that cannot be met throws an `AnalysisError`. */
export async function analyzeScript<Request extends AnalysisRequest>(
  source: SourceFile,
  _include: TranslateOptions['include'],
  request: Request,
): Promise<AnalysisOutcome<ResultOf<Request['kind']>>> {
  throw new AnalysisError(`no ${request.kind} analysis is available for ${source.path}`);
}
