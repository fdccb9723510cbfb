import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';

const underline = (colour: string): Record<string, string> => ({
  backgroundImage: 'none',
  textDecoration: `underline wavy var(${colour})`,
  textDecorationSkipInk: 'none',
  textUnderlineOffset: '3px',
});

const chrome = EditorView.theme(
  {
    '&': { height: '100%', color: 'var(--text)', fontSize: 'var(--code-size)' },
    '&.cm-focused': { outline: 'none' },
    '.cm-scroller': {
      fontFamily: 'var(--mono)',
      lineHeight: '1.65',
      fontVariantLigatures: 'none',
      scrollbarWidth: 'thin',
    },
    '.cm-content': { padding: '12px 0', caretColor: 'var(--amber)' },
    // A line that wraps hangs, so that it cannot be taken for two.
    '.cm-line': { paddingLeft: 'calc(6px + 4ch)', textIndent: '-4ch' },
    '.cm-gutters': { background: 'var(--well)', border: 'none', color: '#767a82' },
    '.cm-lineNumbers .cm-gutterElement': { padding: '0 10px 0 12px' },
    '.cm-activeLine, .cm-activeLineGutter': { background: '#ffffff08' },
    '.cm-activeLineGutter': { color: 'var(--text)' },
    '&.cm-focused .cm-matchingBracket': { background: '#f2ae4a33' },
    '.cm-lintRange-error': underline('--red'),
    '.cm-lintRange-warning': underline('--amber'),
    '.cm-lintRange-info': underline('--teal'),
    '.cm-tooltip': {
      background: 'var(--raised)',
      border: '1px solid var(--edge)',
      borderRadius: '8px',
    },
    '.cm-completionInfo': { font: '13px var(--sans)', padding: '8px 12px', margin: '0 4px' },
    '.cm-tooltip.cm-tooltip-autocomplete > ul': { fontFamily: 'var(--mono)', borderRadius: 'inherit' },
    '.cm-tooltip.cm-tooltip-autocomplete > ul > li': { padding: '4px 12px' },
    '.cm-tooltip.cm-tooltip-autocomplete > ul > li[aria-selected]': { background: '#f2ae4a2e', color: 'var(--text)' },
    '.cm-completionMatchedText': { textDecoration: 'none', color: 'var(--amber)' },
    '.cm-completionDetail': { font: '12px var(--sans)', color: 'var(--muted)', marginLeft: '12px' },
    '.cm-diagnostic': { font: '13px var(--sans)', padding: '8px 12px', maxWidth: '60ch' },
    '.cm-panels': { background: 'var(--panel)', fontFamily: 'var(--sans)', fontSize: '16px' },
    '.cm-button, .cm-textfield': {
      background: 'var(--raised)',
      border: '1px solid var(--edge)',
      borderRadius: '5px',
      color: 'inherit',
    },
    '.cm-panel.cm-search [name=close]': { color: 'inherit' },
    '.cm-collapsedLines': { background: 'var(--panel) !important', fontFamily: 'var(--sans)' },
    '.cm-collapsedLines::before, .cm-collapsedLines::after': { display: 'none' },
    '.cm-deletedChunk': { background: '#f4756b22 !important' },
    '.cm-changedLine': { background: '#74d68e1c !important' },
  },
  { dark: true },
);

const colours = HighlightStyle.define([
  { tag: tags.comment, color: '#8c9098' },
  { tag: tags.meta, color: '#ef94b4' },
  { tag: tags.keyword, color: '#b9a2f0' },
  { tag: tags.number, color: '#a9d88f' },
  { tag: tags.string, color: '#a9d88f' },
  { tag: tags.operator, color: '#b4b6ba' },
  { tag: tags.special(tags.variableName), color: 'var(--amber)' },
  { tag: tags.standard(tags.variableName), color: 'var(--teal)' },
  { tag: tags.function(tags.variableName), color: '#9cc2f5' },
]);

export const theme: Extension = [chrome, syntaxHighlighting(colours)];
