import { actionOf, failureOf, parsePage, send } from './requests.js';

const awaited = new WeakMap();

/** The form's page as the server draws it with `values` in place of the form's own. It saves nothing. */
export async function askForPage(form, values, isLeftOut = () => false) {
  const typed = [...new FormData(form)].filter(
    ([name, value]) =>
      typeof value === 'string' && !(name in values) && !isLeftOut(name) && name !== '_nonce',
  );
  const body = new URLSearchParams([...Object.entries(values), ...typed]);
  const answer = await send(actionOf(form), { method: 'POST', body, headers: { Accept: 'text/html' } });
  const page = parsePage(answer.text);
  if (!answer.ok && !page.querySelector('.error-summary, .field-error')) throw failureOf(answer);
  return { page, url: answer.url };
}

/** If the user sends the form while `work` is still filling it in, it goes when the work is done. */
export function holdSubmission(form, work) {
  const all = Promise.allSettled([awaited.get(form), work]).then(() => {
    if (awaited.get(form) === all) awaited.delete(form);
  });
  awaited.set(form, all);
}

async function submitWhenReady(event) {
  const { target: form, submitter } = event;
  if (!awaited.has(form)) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  await awaited.get(form);
  // A browser ignores a request to submit that comes while it is still telling of the last one.
  setTimeout(() => form.requestSubmit(submitter?.isConnected ? submitter : undefined));
}

addEventListener('submit', submitWhenReady, true);
