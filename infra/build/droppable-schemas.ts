import { type AnyNode, type CallExpression, parse } from 'acorn';

/**
 * Marks each top-level schema as free of effects, so that the bundler drops those that nothing refers to.
 */
export function withDroppableSchemas(code: string): string {
  const builders = new Set(['z']);
  const schemas: AnyNode[] = [];
  for (const statement of parse(code, { ecmaVersion: 'latest', sourceType: 'module' }).body) {
    const declaration = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement;
    if (declaration?.type !== 'VariableDeclaration') continue;
    for (const { id, init } of declaration.declarations) {
      if (id.type !== 'Identifier' || init?.type !== 'CallExpression' || !isSchema(init, builders)) continue;
      builders.add(id.name);
      schemas.push(init);
    }
  }
  return schemas.reduceRight(
    (text, { start, end }) =>
      `${text.slice(0, start)}/* @__PURE__ */ (() => ${text.slice(start, end)})()${text.slice(end)}`,
    code,
  );
}

/** Made by zod, from a schema of this file, or by extending an imported one. */
function isSchema(call: CallExpression, builders: Set<string>): boolean {
  const { callee } = call;
  const isExtension = callee.type === 'MemberExpression' && rootOf(callee.property) === 'extend';
  return builders.has(rootOf(call)) || (isExtension && /^[A-Z]/.test(rootOf(call)));
}

/** The name that a chain of calls starts with. */
function rootOf(node: AnyNode): string {
  if (node.type === 'CallExpression') return rootOf(node.callee);
  if (node.type === 'MemberExpression') return rootOf(node.object);
  return node.type === 'Identifier' ? node.name : '';
}
