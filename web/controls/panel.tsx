import type { ComponentChildren, VNode } from 'preact';

interface PanelProps {
  title: string;
  /** Shown at the other end of the title's line. */
  tools?: ComponentChildren;
  class?: string;
  children?: ComponentChildren;
}

export function Panel({ title, tools, class: extra = '', children }: PanelProps): VNode {
  return (
    <section class={`panel ${extra}`} aria-label={title}>
      <header>
        <h3 class="grow">{title}</h3>
        {tools}
      </header>
      {children}
    </section>
  );
}
