// EIN to IR: preprocess, parse, then lower with every function inlined.
import type { Program } from '../compiler/ir.ts';
import { initialInfo } from '../script/directives.ts';
import type { FrontEnd, SourceFile, TranslateOptions } from '../script/front-end.ts';
import { warnOfPitchTraps } from '../script/pitch-traps.ts';
import { Report } from '../script/report.ts';
import { Context } from './context.ts';
import { FatalError } from './limit.ts';
import { lowerScript } from './lower-script.ts';
import { parseScript } from './parse-statement.ts';
import { preprocess } from './preprocess.ts';

function translate(source: SourceFile, options: TranslateOptions, report: Report): Program {
  const info = initialInfo('ein', source.text);
  const script = parseScript(preprocess(source, info, options, report), report);
  const program = lowerScript(new Context(script, info, options, report), { file: source.path, line: 1, column: 1 });
  if (!report.failed) warnOfPitchTraps(program, report);
  return program;
}

export const translateEin: FrontEnd = (source, options) => {
  const report = new Report(source);
  let program: Program | null = null;
  try {
    program = translate(source, options, report);
  } catch (error) {
    if (!(error instanceof FatalError)) throw error;
    report.error(error.at, error.message);
  }
  return { program: report.failed ? null : program, diagnostics: report.diagnostics };
};
