import { translateEin } from '../../src/ein/index.ts';
import { languageHelpers } from '../script/language.ts';

export { repeat } from '../script/language.ts';

export const { translate, programOf, channels, samples, messages, expectProgramOrPlacedError } = languageHelpers(
  translateEin,
  'main.ein',
);
