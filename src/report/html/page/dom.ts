// Elements are built from nodes and text only, so nothing of the user's is ever parsed as markup.

/** The width of a character in the diagram and the source, in pixels. */
export const CHARACTER = 7.3;

type Child = Node | string | false | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = "",
  ...children: (Child | readonly Child[])[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  if (className) node.className = className;
  for (const child of children.flat()) if (child) node.append(child);
  return node;
}

export function vector(tag: "svg" | "g" | "path", attributes: Record<string, string>, ...children: Node[]): SVGElement {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children) node.append(child);
  return node;
}

export function button(label: string, hint: string, action: () => void): HTMLButtonElement {
  return Object.assign(element("button", "", label), { title: hint, ariaLabel: hint, onclick: action });
}

/** Sets lengths, in pixels. */
export function sized<Target extends ElementCSSInlineStyle>(
  node: Target,
  box: Partial<Record<"left" | "top" | "width" | "height" | "min-height", number>>,
): Target {
  for (const [side, pixels] of Object.entries(box)) node.style.setProperty(side, `${pixels}px`);
  return node;
}

/** For text that may be cut short. */
export function withTooltip(node: HTMLElement): HTMLElement {
  return Object.assign(node, { title: node.textContent });
}
