import {
  type Completion,
  type CompletionContext,
  type CompletionResult,
  snippetCompletion,
} from '@codemirror/autocomplete';
import { StreamLanguage, syntaxTree } from '@codemirror/language';
import { simpleMode } from '@codemirror/legacy-modes/mode/simple-mode';
import type { Extension } from '@codemirror/state';
import { tags } from '@lezer/highlight';
import type { ScriptEntry } from '../link/protocol.ts';
import { includedFunctions } from './included.ts';
import { type Language, VOCABULARY } from './vocabulary.ts';

const NAME = /[\p{L}_][\p{L}\d_]*/gu;
const NOT_CODE = /\/\/.*|\/\*[\s\S]*?\*\/|"[^"\n]*"|#\s*\w+|\b\d[\w.]*/g;

const anyOf = (names: string[]): RegExp => new RegExp(`(?:${names.join('|')})\\b`);

function tokenizer(language: Language): ReturnType<typeof simpleMode> {
  const { keywords, values, functions } = VOCABULARY[language];
  const tapNames = language === 'ein' ? ['(?:S|L|B|ID)\\d+'] : [];
  return simpleMode({
    start: [
      { regex: /\/\/.*/, token: 'comment' },
      { regex: /\/\*/, token: 'comment', next: 'comment' },
      { regex: /#\s*\w*/, token: 'meta' },
      { regex: /"[^"]*"?/, token: 'string' },
      { regex: /0[xX][\da-fA-F]+|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?[fFuUlL]*/, token: 'number' },
      { regex: anyOf(keywords), token: 'keyword' },
      { regex: anyOf([...Object.keys(values), ...tapNames]), token: 'hostValue' },
      { regex: anyOf(Object.keys(functions)), token: 'builtInFunction' },
      { regex: /[\w\u00c0-\u1fff]+(?=\()/, token: 'ownFunction' },
      { regex: /[\w\u00c0-\u1fff]+/, token: 'variableName' },
      { regex: /[{([]/, indent: true },
      { regex: /[})\]]/, dedent: true },
      { regex: /[-+*/%^=<>!&|?:~]/, token: 'operator' },
    ],
    comment: [
      { regex: /.*?\*\//, token: 'comment', next: 'start' },
      { regex: /.+/, token: 'comment' },
    ],
  });
}

function builtIns(language: Language): Completion[] {
  const { keywords, values, functions, snippets } = VOCABULARY[language];
  const described = (names: Record<string, string>, type: string): Completion[] =>
    Object.entries(names).map(([label, detail]) => ({ label, detail, type }));
  return [
    ...Object.entries(snippets).map(([label, template]) =>
      snippetCompletion(template, {
        label,
        type: 'keyword',
        detail: template
          .replace(/#\{|\}/g, '')
          .split('\n')[0]
          .slice(label.length),
      }),
    ),
    ...keywords.filter((label) => !(label in snippets)).map((label) => ({ label, type: 'keyword' })),
    ...described(values, 'constant'),
    ...described(functions, 'function'),
  ];
}

/** Within the quotes of #fx, the effects; of #include, the files of this language in lib/. */
function completeScriptName(
  context: CompletionContext,
  language: Language,
  scripts: ScriptEntry[],
): CompletionResult | null {
  const line = context.matchBefore(/^\s*#(fx|include)\s+(?:"[^"]*"\s*)*"[^"]*/);
  if (!line) return null;
  const labels = /^\s*#fx/.test(line.text)
    ? scripts.filter(({ kind }) => kind === 'effect').map(({ name }) => name)
    : scripts
        .filter((script) => script.kind === 'include' && script.language === language)
        .map(({ file }) => file.replace(/^lib\//, ''));
  return { from: line.from + line.text.lastIndexOf('"') + 1, options: labels.map((label) => ({ label })) };
}

async function complete(
  context: CompletionContext,
  language: Language,
  scripts: ScriptEntry[],
): Promise<CompletionResult | null> {
  const { state, pos, explicit } = context;
  const scriptName = completeScriptName(context, language, scripts);
  if (scriptName) return scriptName;
  if (['comment', 'string', 'number'].includes(syntaxTree(state).resolveInner(pos, -1).name)) return null;
  const word = context.matchBefore(/#\w*|[\p{L}_][\p{L}\d_]*/u);
  if (!word && !explicit) return null;

  const from = word?.from ?? pos;
  const included = await includedFunctions(state.doc.toString(), scripts);
  const known = [...builtIns(language), ...included].filter(
    ({ label }) => label.startsWith('#') === Boolean(word?.text.startsWith('#')),
  );
  const code = `${state.sliceDoc(0, from)} ${state.sliceDoc(pos)}`.replace(NOT_CODE, ' ');
  const own = [...new Set(code.match(NAME))].filter((name) => !known.some(({ label }) => label === name));
  return {
    from,
    options: [...known, ...own.map((label) => ({ label, type: 'variable', boost: 1 }))],
    validFor: /^#?\w+$/,
  };
}

export function languageSupport(language: Language, scripts: () => ScriptEntry[]): Extension {
  return StreamLanguage.define({
    ...tokenizer(language),
    name: language,
    tokenTable: {
      hostValue: tags.special(tags.variableName),
      builtInFunction: tags.standard(tags.variableName),
      ownFunction: tags.function(tags.variableName),
    },
    languageData: {
      commentTokens: { line: '//', block: { open: '/*', close: '*/' } },
      indentOnInput: /^\s*\}$/,
      autocomplete: (context: CompletionContext) => complete(context, language, scripts()),
    },
  });
}
