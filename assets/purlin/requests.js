import { element, message } from './page.js';
import { RequestFailure } from './request-failure.js';

/** Says that a script is asking, so that an expired sign-in answers 401 and not the sign-in page. */
export async function send(url, { headers, ...init } = {}) {
  try {
    const response = await fetch(url, {
      ...init,
      headers: { 'X-Requested-With': 'XMLHttpRequest', ...headers },
    });
    const { ok, status, redirected } = response;
    const leadsTo = response.headers.get('Refresh')?.match(/^0; url=(.+)/)?.[1];
    return { ok, status, redirected, leadsTo, url: response.url, text: await response.text() };
  } catch (error) {
    throw error.name === 'AbortError' ? error : new RequestFailure(message('offline'));
  }
}

/** Asks a form's own action something, with the form's values. It saves nothing. */
export async function askAbout(form, question, signal) {
  const typed = [...new FormData(form)].filter(
    ([name, value]) => typeof value === 'string' && name !== '_nonce',
  );
  const init = { signal, headers: { Accept: 'application/json' } };
  const url = actionOf(form);
  if (form.getAttribute('method')?.toLowerCase() === 'post')
    Object.assign(init, {
      method: 'POST',
      body: new URLSearchParams([...new URLSearchParams(question), ...typed]),
    });
  else url.search = new URLSearchParams(question);
  const answer = await send(url, init);
  const value = parseJson(answer.text);
  if (!answer.ok || !value) throw failureOf(answer);
  return value;
}

/** By attribute, since a field named "action" hides the property. */
export function actionOf(form, button) {
  return new URL(button?.getAttribute('formaction') ?? form.getAttribute('action') ?? '', location.href);
}

export function parsePage(text) {
  return new DOMParser().parseFromString(text, 'text/html');
}

export function failureOf({ status, text, url }) {
  // Opened as a page, the same address leads to the app's sign-in.
  if (status === 401) return new RequestFailure(message('signed-out'), new URL(url).pathname);
  const said = parseJson(text)?.detail ?? parsePage(text).querySelector('.error-page h1 + p')?.textContent;
  return new RequestFailure((status < 500 && said) || message('failed'));
}

/** Shows what went wrong at the start of `place`, in place of what went wrong there before. */
export function showFailure(place, error, { scrolls = true } = {}) {
  if (error.name === 'AbortError') return undefined;
  if (!(error instanceof RequestFailure)) reportError(error);
  clearFailure(place);
  const text = error instanceof RequestFailure ? error.message : message('failed');
  const alert = element('p', { class: 'failure', role: 'alert', tabindex: -1 }, text);
  // Another tab, so that what was typed in this one stays.
  if (error.signInUrl)
    alert.append(' ', element('a', { href: error.signInUrl, target: '_blank' }, message('sign-in')));
  place.prepend(alert);
  if (scrolls) alert.scrollIntoView({ block: 'nearest' });
  return alert;
}

export function clearFailure(place) {
  place.querySelector(':scope > .failure')?.remove();
}

function parseJson(text) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
