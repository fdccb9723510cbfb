import { translateMu } from '../../src/mu/index.ts';
import { languageHelpers } from '../script/language.ts';

export { repeat } from '../script/language.ts';

export const { translate, programOf, channels, samples, messages, expectProgramOrPlacedError } = languageHelpers(
  translateMu,
  'main.mu',
);
