const enhancers = new Map();
const enhanced = new WeakSet();

/** Calls `enhancer` once for each element that matches, now or when it is added to the page. */
export function enhance(selector, enhancer) {
  enhancers.set(selector, enhancer);
  enhanceNew();
}

export function enhanceNew() {
  for (const [selector, enhancer] of enhancers) {
    for (const element of document.querySelectorAll(selector)) {
      if (enhanced.has(element)) continue;
      enhanced.add(element);
      enhancer(element);
    }
  }
}

new MutationObserver(enhanceNew).observe(document.body, { childList: true, subtree: true });

/** Hears an event on every element that matches, unless a listener nearer to it has dealt with it. */
export function on(type, selector, listener) {
  document.addEventListener(type, (event) => {
    const element = event.target.closest?.(selector);
    if (element && !event.defaultPrevented) listener(event, element);
  });
}

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** A text of the view _script.njk, in the app's language. An app's own copy of that view may lack a newer one. */
export function message(name) {
  return document.querySelector('script[data-purlin]').getAttribute(`data-${name}`) ?? '';
}
