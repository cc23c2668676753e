export type Child = Node | string | false | undefined;

type Attributes = Record<string, string | number | boolean | undefined>;

/** Makes an element. Strings become text nodes, so data can never become markup. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) element.setAttribute(name, value === true ? '' : String(value));
  }
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

export function button(attributes: Attributes, onClick: () => unknown, ...children: Child[]): HTMLButtonElement {
  const element = h('button', { type: 'button', ...attributes }, ...children);
  element.addEventListener('click', async () => {
    element.setAttribute('aria-busy', 'true');
    await onClick();
    element.removeAttribute('aria-busy');
  });
  return element;
}

export type Keyed = { key: string; make(): HTMLElement };

/** Fills a parent from a list, leaving alone the nodes whose key is unchanged, with their focus and scroll. */
export function keyedList(parent: HTMLElement): (items: Keyed[]) => void {
  let nodes = new Map<string, HTMLElement>();
  return (items) => {
    const next = new Map(items.map(({ key, make }) => [key, nodes.get(key) ?? make()]));
    for (const [key, node] of nodes) if (!next.has(key)) node.remove();
    [...next.values()].forEach((node, at) => {
      if (parent.children[at] !== node) parent.insertBefore(node, parent.children[at] ?? null);
    });
    nodes = next;
  };
}

/** A part of the page, which brings itself up to date with the session. */
export type Part = { element: HTMLElement; update(): void };
