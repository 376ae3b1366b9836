/** An element of index.html. */
export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

/** Strings among the children become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children);
  return created;
}

export function button(label: string, onclick: () => void, className: string = ""): HTMLButtonElement {
  return element("button", { type: "button", className, onclick }, label);
}

/** The only markup that enters the page: that of the report's renderer, which escapes what users wrote. */
export function typesetElement(html: string): HTMLElement {
  return element("div", { className: "typeset", innerHTML: html });
}

export function sentence(reason: string): string {
  return /[.?!]$/.test(reason) ? reason : `${reason}.`;
}
