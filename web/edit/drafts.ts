// Unsaved text is kept twice: for this tab, so that two tabs never overwrite each other's, and for the browser,
// so that it outlives the tab.
import { z } from '../link/protocol.ts';
import { readStored, writeStored } from '../stored.ts';

const draftSchema = z.object({
  name: z.string(),
  file: z.string(),
  text: z.string(),
  /** The saved text that the edit began from. */
  source: z.string(),
  revision: z.string(),
});

export type Draft = z.infer<typeof draftSchema>;

const draftsIn = (area: 'localStorage' | 'sessionStorage'): Draft[] =>
  readStored('drafts', z.array(draftSchema), area) ?? [];

export const storedDrafts = (): Draft[] => [...draftsIn('localStorage'), ...draftsIn('sessionStorage')];

/** Returns false if the browser would not keep it. */
export function storeDraft(draft: Draft, previousText: string | undefined): boolean {
  const unsaved = draft.text !== draft.source;
  const kept = (['sessionStorage', 'localStorage'] as const).map((area) => {
    const others = draftsIn(area).filter(
      ({ name, text }) => name !== draft.name || (!unsaved && text !== previousText),
    );
    return writeStored('drafts', unsaved ? [...others, draft] : others, area);
  });
  return !unsaved || kept.includes(true);
}
