/** The list of a select swallows the end of the click that opened it. */
const LONGEST_CLICK_MS = 1000;

let pointerDownAt = -Infinity;

document.addEventListener('pointerdown', () => (pointerDownAt = performance.now()));
for (const type of ['pointerup', 'pointercancel'])
  addEventListener(type, () => setTimeout(() => (pointerDownAt = -Infinity)));

/** A change in the middle of a click would move the button from under the pointer, and one to an open select would close it. */
export async function untilAtRest(form) {
  const hasOpenSelect = () => CSS.supports('selector(:open)') && form.querySelector('select:open');
  while (performance.now() - pointerDownAt < LONGEST_CLICK_MS || hasOpenSelect()) await wait(50);
}

export function wait(milliseconds) {
  return new Promise((resume) => setTimeout(resume, milliseconds));
}
