import {
  type Alias,
  Composer,
  type CST,
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  type Node,
  Parser,
  visit,
} from 'yaml';
import { Refusal } from '../refusal.ts';
import { lineAt } from './text.ts';

const MAX_DEPTH = 32;
/** A kubeconfig has about a hundred for each context. */
const MAX_TOKENS = 60_000;
/** Values in the whole document, with each alias counted as all that it stands for. */
const MAX_VALUES = 100_000;

/**
 * One YAML or JSON document as plain data, in bounded time and memory. Numbers stay as they were written. No message
 * quotes the text, which holds credentials.
 */
export function readYaml(text: string): unknown {
  const documents = [...new Composer({ uniqueKeys: false, prettyErrors: false }).compose(boundedTokens(text))];
  const [error] = documents.flatMap(({ errors }) => errors);
  if (error) {
    const hint =
      error.code === 'TAB_AS_INDENT'
        ? 'Indent with spaces, not tabs.'
        : 'Check the indentation, quotes and brackets there.';
    throw new Refusal(`That is not valid YAML or JSON: see line ${lineAt(text, error.pos[0])}. ${hint}`);
  }
  const [document, second] = documents.filter(
    ({ contents }) => contents && !(isScalar(contents) && contents.value === null),
  );
  if (second)
    throw new Refusal(
      `A second YAML document starts at line ${lineAt(text, second.range[0])}. Give one kubeconfig at a time.`,
    );
  return document && plainData(document, text);
}

/** The parser is iterative and the composer is not, so depth is checked between them. */
function* boundedTokens(text: string): Generator<CST.Token> {
  const parser = new Parser();
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) {
      yield token;
      // Only the first error is reported, and each one costs a stack trace.
      if (token.type === 'error') return;
    }
    if (parser.stack.length > MAX_DEPTH) throw tooDeep();
    if (++count > MAX_TOKENS)
      throw new Refusal(
        'That file has far more entries than a kubeconfig. Export one context with: kubectl config view --minify --flatten',
      );
  }
  yield* parser.end();
}

function tooDeep(): Refusal {
  return new Refusal(
    `That file is nested more than ${MAX_DEPTH} levels deep, which is the limit. A kubeconfig has about six.`,
  );
}

function plainData(document: Document.Parsed, text: string): unknown {
  const anchors = new Map<string, Node>();
  const targets = new Map<Alias, Node | undefined>();
  visit(document, {
    Node(_, node) {
      if (isAlias(node)) targets.set(node, anchors.get(node.source));
      else if (node.anchor) anchors.set(node.anchor, node);
    },
  });
  const lineOf = (node: unknown): number => lineAt(text, (isNode(node) && node.range?.[0]) || 0);
  let values = 0;

  function plain(node: unknown, depth: number): unknown {
    if (++values > MAX_VALUES)
      throw new Refusal(
        "That file's YAML aliases expand past the limit of 100,000 values. Export it again with: kubectl config view --minify --flatten",
      );
    if (depth > MAX_DEPTH) throw tooDeep();
    if (isAlias(node) && !targets.get(node))
      throw new Refusal(`The alias on line ${lineOf(node)} has no anchor before it.`);
    if (isAlias(node)) return plain(targets.get(node), depth);
    if (isScalar(node))
      return typeof node.value === 'boolean' || node.value === null ? node.value : (node.source ?? String(node.value));
    if (isSeq(node)) return node.items.map((item) => plain(item, depth + 1));
    if (!isMap(node)) return null;

    const own = new Map<string, unknown>();
    for (const { key, value } of node.items) {
      const name = isScalar(key) ? String(key.value) : '';
      if (own.has(name))
        throw new Refusal(`Line ${lineOf(key)} repeats a key. If two kubeconfigs were joined, give one at a time.`);
      own.set(name, plain(value, depth + 1));
    }
    const merged = [own.get('<<') ?? []]
      .flat()
      .reverse()
      .flatMap((source) => (source && typeof source === 'object' ? Object.entries(source) : []));
    own.delete('<<');
    return Object.fromEntries([...merged, ...own]);
  }

  return plain(document.contents, 0);
}
