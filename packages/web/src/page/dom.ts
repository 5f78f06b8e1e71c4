export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

/** Text from a file only ever becomes a text node. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const items = (texts: readonly string[]): HTMLElement[] => texts.map((text) => element("li", {}, text));

/** Text that the build put into the page. */
export const embedded = (id: string): string => JSON.parse(byId(id).textContent) as string;
