import { element, on } from './page.js';
import { askAbout, clearFailure, showFailure } from './requests.js';

const asking = new WeakMap();

on('input', '[data-unique]', (_event, input) => asking.get(input)?.abort());

on('change', '[data-unique]', async (_event, input) => {
  asking.get(input)?.abort();
  if (!input.value) return showErrors(input, []);
  const { signal } = asking.set(input, new AbortController()).get(input);
  try {
    const { errors } = await askAbout(input.form, { _validate: input.name }, signal);
    await pointerIsUp;
    clearFailure(input.parentElement);
    if (!signal.aborted) showErrors(input, errors);
  } catch (error) {
    await pointerIsUp;
    showFailure(input.parentElement, error);
  }
});

// A message that appears in the middle of a click would move the button out from under the pointer.
let pointerIsUp;
document.addEventListener('pointerdown', () => {
  pointerIsUp = new Promise((resume) => {
    for (const type of ['pointerup', 'pointercancel'])
      addEventListener(type, () => setTimeout(resume), { once: true });
    // The list of a select swallows the end of the click that opened it.
    setTimeout(resume, 1000);
  });
});

/** As the server draws them. */
function showErrors(input, errors) {
  const id = `${input.id}-error`;
  const described = (input.getAttribute('aria-describedby') ?? '')
    .split(' ')
    .filter((other) => other && other !== id);
  document.getElementById(id)?.remove();
  if (errors.length > 0) {
    input.parentElement.append(element('p', { class: 'field-error', id, role: 'alert' }, errors.join(' ')));
    described.push(id);
  }
  input.ariaInvalid = errors.length > 0 ? 'true' : null;
  input.setAttribute('aria-describedby', described.join(' '));
}
