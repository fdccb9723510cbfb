import { signal } from '@preact/signals';

const VIEWS = ['play', 'edit', 'analyse', 'tune', 'setup'] as const;
export type View = (typeof VIEWS)[number];

export interface Route {
  view: View;
  /** The script that Edit and Analyse show. Without one they take the instrument being played. */
  script?: string;
}

function parse(hash: string): Route {
  const [view, query] = hash.slice(1).split('?');
  const script = new URLSearchParams(query).get('script') ?? undefined;
  return { view: VIEWS.find((known) => known === view) ?? 'play', script };
}

export const route = signal(parse(location.hash));

export const hrefOf = ({ view, script }: Route): string =>
  `#${view}${script ? `?${new URLSearchParams({ script })}` : ''}`;

export function go(to: Route, how: 'assign' | 'replace' = 'assign'): void {
  location[how](hrefOf(to));
  route.value = to;
}

addEventListener('hashchange', () => {
  route.value = parse(location.hash);
});
