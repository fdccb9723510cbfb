// The library. docs/api.md describes it, and everything here is meant to last.
export { type Server, type ServerOptions, startServer } from '../server/index.ts';
export { measurePitch, PitchEstimator, type PitchReading } from './analysis/pitch/index.ts';
export type { SampleFormat } from './audio/wav-formats.ts';
export type { Diagnostic } from './compiler/diagnostic.ts';
export type { Kernel } from './compiler/kernel.ts';
export type { ParamInfo, ScriptInfo } from './compiler/script-info.ts';
export { Engine } from './engine/engine.ts';
export type { InstrumentSetup, Notice, PartSetup, RigSetup, SlotSetup } from './engine/setup.ts';
export { compile, render, renderFile } from './host/render/index.ts';
export type {
  CompileOptions,
  RenderedAudio,
  RenderFileOptions,
  RenderOptions,
  RenderSummary,
  Script,
} from './host/render/request.ts';
export { ScriptRefused } from './host/script-refused.ts';
