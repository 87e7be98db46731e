/** A read-only CodeMirror with a report's figures in its gutters. */
import { cppLanguage } from '@codemirror/lang-cpp';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { search, searchKeymap } from '@codemirror/search';
import { EditorState, RangeSet, type Extension, type Text } from '@codemirror/state';
import * as view from '@codemirror/view';
import { tags } from '@lezer/highlight';
import type { Finding } from '../../src-main/api/types.ts';
import type { GutterColumn, LineNotes } from './line-notes.ts';
import { QUALIFIERS, withoutQualifiers } from './qualifiers.ts';

const { Decoration, EditorView } = view;

const HIGHLIGHTS = HighlightStyle.define([
  { tag: [tags.keyword, tags.modifier], color: 'var(--code-keyword)' },
  { tag: tags.typeName, color: 'var(--code-type)' },
  { tag: [tags.number, tags.string, tags.character, tags.bool], color: 'var(--code-literal)' },
  { tag: [tags.processingInstruction, tags.meta], color: 'var(--code-directive)' },
  { tag: tags.comment, class: 'cm-comment' },
]);

const THEME = EditorView.theme({
  '&': { height: '100%', fontSize: '12px' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--font-code)', lineHeight: '19px' },
  '.cm-line': { paddingLeft: '12ch', textIndent: 'calc(6px - 12ch)' },
  '.cm-content': { caretColor: 'var(--text)' },
  '.cm-gutters': { background: 'var(--surface-sunken)', color: 'var(--text-muted)', borderColor: 'var(--border)' },
  '.cm-gutterElement': { cursor: 'pointer' },
  '.cm-lineNumbers .cm-gutterElement': { minWidth: '40px' },
  '.cm-activeLine, .cm-activeLineGutter': { background: 'color-mix(in srgb, var(--accent) 13%, transparent)' },
  '.cm-comment, .cm-comment .cm-qualifier': { color: 'var(--text-muted)' },
  '.cm-qualifier': { color: 'var(--code-keyword)' },
  '.cm-figure': {
    boxSizing: 'border-box',
    paddingRight: '6px',
    background: 'linear-gradient(to left, var(--code-heat) var(--heat), transparent 0)',
    color: 'var(--text)',
    font: '11px/19px var(--font)',
    textAlign: 'right',
  },
  '.cm-finding': {
    // A margin would shift the lines against the gutter.
    borderBlock: '2px solid var(--surface)',
    padding: '3px 8px',
    borderLeft: '3px solid var(--error)',
    background: 'var(--error-soft)',
    font: '12px/1.45 var(--font)',
    whiteSpace: 'pre-wrap',
  },
  '.cm-flag': { width: '14px', textAlign: 'center', fontSize: '10px' },
  '.cm-flag.error': { color: 'var(--error)' },
  '.cm-flag.warning': { color: 'var(--warning)' },
  '.cm-flag.advice': { color: 'var(--accent)' },
  '.cm-panels': { background: 'var(--surface-sunken)', color: 'var(--text)', borderColor: 'var(--border)' },
  '.cm-textfield, .cm-button': { background: 'var(--surface)', color: 'inherit', fontSize: '12px' },
  '.cm-searchMatch': { background: 'var(--code-heat)' },
});

/** Shapes as well as colours tell the severities apart. */
const FLAGS = { error: '■', warning: '▲', advice: '●' };

function element(className: string, text: string): HTMLElement {
  return Object.assign(document.createElement('div'), { className, textContent: text });
}

class Marker extends view.GutterMarker {
  override toDOM: () => HTMLElement;

  constructor(toDOM: () => HTMLElement) {
    super();
    this.toDOM = toDOM;
  }
}

class ErrorWidget extends view.WidgetType {
  private readonly finding: Finding;

  constructor(finding: Finding) {
    super();
    this.finding = finding;
  }

  toDOM(): HTMLElement {
    return element('cm-finding', this.finding.message);
  }
}

function figureOf(column: GutterColumn, notes: LineNotes): Marker | null {
  const cell = column.cell(notes);
  if (!cell) return null;
  return new Marker(() => {
    const figure = element('cm-figure', cell.text);
    figure.dataset.column = column.title;
    figure.style.setProperty('--heat', `${100 * cell.heat}%`);
    return figure;
  });
}

function flagOf({ findings }: LineNotes): Marker | null {
  const notable = findings.filter(({ folded, headroom }) => !folded || headroom);
  const worst = (['error', 'warning', 'advice'] as const).find((rank) =>
    notable.some(({ severity }) => severity === rank),
  );
  return worst ? new Marker(() => element(`cm-flag ${worst}`, FLAGS[worst])) : null;
}

function annotations(doc: Text, notes: Map<number, LineNotes>, columns: GutterColumn[]): Extension {
  const lines = [...notes].filter(([line]) => line >= 1 && line <= doc.lines).sort(([a], [b]) => a - b);
  const domEventHandlers = {
    mousedown(editor: view.EditorView, block: view.BlockInfo): boolean {
      editor.dispatch({ selection: { anchor: block.from } });
      return true;
    },
  };
  const gutterOf = (markerOf: (notes: LineNotes) => Marker | null, width: number): Extension => {
    const markers = RangeSet.of(lines.flatMap(([line, own]) => markerOf(own)?.range(doc.line(line).from) ?? []));
    const spacer = new Marker(() => {
      const blank = element('', '');
      blank.style.width = `${width}px`;
      return blank;
    });
    return view.gutter({ markers: () => markers, initialSpacer: () => spacer, domEventHandlers });
  };
  const errors = lines.flatMap(([line, { findings }]) =>
    findings
      .filter(({ severity }) => severity === 'error')
      .map((finding) =>
        Decoration.widget({ widget: new ErrorWidget(finding), block: true, side: 1 }).range(doc.line(line).to),
      ),
  );
  return [
    columns.map((column) => gutterOf((own) => figureOf(column, own), column.width)),
    view.lineNumbers({ domEventHandlers }),
    gutterOf(flagOf, 14),
    EditorView.decorations.of(Decoration.set(errors)),
  ];
}

/** The text never changes, so the parser can be given a copy of it. */
function languageFor(doc: Text): Extension {
  const plain = withoutQualifiers(doc.toString());
  return cppLanguage.configure({
    wrap: (_parse, _input, fragments, ranges) => cppLanguage.parser.startParse(plain, fragments, ranges),
  });
}

function qualifiers(): Extension {
  const matcher = new view.MatchDecorator({
    regexp: QUALIFIERS,
    decoration: Decoration.mark({ class: 'cm-qualifier' }),
  });
  return view.ViewPlugin.define(
    (editor) => ({
      marks: matcher.createDeco(editor),
      update(update) {
        this.marks = matcher.updateDeco(update, this.marks);
      },
    }),
    { decorations: ({ marks }) => marks },
  );
}

export interface CodeViewOptions {
  path: string;
  text: string;
  notes: Map<number, LineNotes>;
  columns: GutterColumn[];
  /** The user has moved to a line. */
  onLine(line: number): void;
}

export interface CodeView {
  showLine(line: number): void;
  destroy(): void;
}

export function mountCodeView(host: HTMLElement, { path, text, notes, columns, onLine }: CodeViewOptions): CodeView {
  // Only in a shadow root does CodeMirror style itself in a way that the content security policy admits.
  const root = host.shadowRoot ?? host.attachShadow({ mode: 'open' });
  const doc = EditorState.create({ doc: text }).doc;
  let isShowing = false;
  const extensions = [
    EditorState.readOnly.of(true),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ 'aria-label': `Source of ${path}`, tabindex: '0' }),
    [languageFor(doc), syntaxHighlighting(HIGHLIGHTS), qualifiers(), THEME],
    [view.highlightActiveLine(), view.highlightActiveLineGutter(), search(), view.keymap.of(searchKeymap)],
    annotations(doc, notes, columns),
    EditorView.updateListener.of(({ selectionSet, state }) => {
      if (selectionSet && !isShowing) onLine(doc.lineAt(state.selection.main.head).number);
    }),
  ];
  const editor = new EditorView({ root, parent: root, state: EditorState.create({ doc, extensions }) });
  return {
    showLine(line) {
      const { from, number } = doc.line(Math.max(1, Math.min(line, doc.lines)));
      if (doc.lineAt(editor.state.selection.main.head).number === number) return;
      isShowing = true;
      editor.dispatch({ selection: { anchor: from }, effects: EditorView.scrollIntoView(from, { y: 'center' }) });
      isShowing = false;
    },
    destroy: () => editor.destroy(),
  };
}
