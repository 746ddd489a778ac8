import { focusFirstError } from './focus.js';
import { avoidIdsInUse } from './ids.js';
import { element, enhanceNew, message } from './page.js';
import { actionOf, clearFailure, failureOf, parsePage, send, showFailure } from './requests.js';
import { hasUnsavedForm } from './unsaved.js';

const HEADERS = { Accept: 'text/html', 'X-Purlin-Dialog': '1' };

let isOpening = false;

/** `onDone(url)` is told where the form's redirect led. Gives the dialog's element, unless it could not be opened. */
export async function openDialog(opener, url, onDone) {
  if (isOpening) return undefined;
  isOpening = true;
  const place = opener.closest('.dialog-body, main') ?? document.body;
  try {
    const answer = await send(url, { headers: HEADERS });
    if (answer.leadsTo) return location.assign(answer.leadsTo);
    if (!answer.ok) throw failureOf(answer);
    clearFailure(place);
    return new PageDialog(opener, onDone).show(answer);
  } catch (error) {
    return showFailure(place, error)?.focus();
  } finally {
    isOpening = false;
  }
}

/** Another page's main content, over this one. Its forms are sent in the background. */
class PageDialog {
  #body = element('div', { class: 'dialog-body' });
  #isChanged = false;
  #opener;
  #dialog;
  #onDone;

  constructor(opener, onDone) {
    const close = element(
      'button',
      { type: 'button', class: 'dialog-close', 'aria-label': message('close') },
      '×',
    );
    const dialog = element('dialog', { class: 'dialog' }, this.#body, close);
    [this.#opener, this.#dialog, this.#onDone] = [opener, dialog, onDone];
    const mayClose = () => !this.#isChanged || confirm(message('discard'));
    dialog.addEventListener('click', ({ target }) => target === close && mayClose() && dialog.close());
    dialog.addEventListener('click', (event) => this.#closeOnCancelLink(event));
    dialog.addEventListener('submit', (event) => this.#submit(event));
    dialog.addEventListener('input', () => (this.#isChanged = true));
    dialog.addEventListener('cancel', (event) => {
      // Escape is easily pressed by mistake. A file control has an event of this name too.
      if (event.target === dialog && !mayClose()) event.preventDefault();
    });
    dialog.addEventListener('close', () => dialog.remove());
    document.body.append(dialog);
  }

  show({ text }) {
    const content = contentOf(parsePage(text));
    this.#body.replaceChildren();
    avoidIdsInUse([...content.children]);
    this.#body.append(...content.childNodes);
    this.#dialog.setAttribute('aria-label', (this.#body.querySelector('h1') ?? this.#opener).textContent);
    enhanceNew();
    // A script that arrives in this way does not run by itself.
    for (const { src } of this.#body.querySelectorAll('script[data-live]')) import(src);
    if (!this.#dialog.open) this.#dialog.showModal();
    const controls = [...this.#body.querySelectorAll('input, select, textarea, .actions a')];
    const first = controls.find((control) => control.offsetParent && !control.readOnly && !control.disabled);
    const asked = [...this.#body.querySelectorAll('[autofocus]')].find(({ offsetParent }) => offsetParent);
    if (!focusFirstError(this.#body)) (asked ?? first)?.focus();
    return this.#dialog;
  }

  #closeOnCancelLink(event) {
    const link = event.target.closest('a');
    if (!link?.hasAttribute('data-dialog-close') && link?.textContent.trim() !== message('cancel')) return;
    event.preventDefault();
    this.#dialog.close();
  }

  async #submit(event) {
    const { target: form, submitter } = event;
    if (event.defaultPrevented || form.getAttribute('method')?.toLowerCase() !== 'post') return;
    event.preventDefault();
    if (this.#body.ariaBusy) return;
    this.#body.ariaBusy = 'true';
    try {
      const values = new FormData(form, submitter);
      const body =
        form.getAttribute('enctype') === 'multipart/form-data' ? values : new URLSearchParams(values);
      const answer = await send(actionOf(form, submitter), { method: 'POST', body, headers: HEADERS });
      const isFormAgain =
        [409, 422].includes(answer.status) && contentOf(parsePage(answer.text)).querySelector('form');
      if (answer.leadsTo) this.#leaveFor(answer.leadsTo);
      else if (answer.redirected) await this.#finish(answer);
      else if (!answer.ok && !isFormAgain) throw failureOf(answer);
      else if (this.#dialog.open) this.show(answer);
      else throw failureOf({ status: 500, text: '' });
    } catch (error) {
      showFailure(this.#dialog.open ? this.#body : contentOf(document), error)?.focus();
    } finally {
      this.#body.ariaBusy = null;
    }
  }

  #leaveFor(url) {
    this.#dialog.close();
    location.assign(url);
  }

  /** The page underneath is read again; or when its record is gone, gives way to where the redirect led. */
  async #finish(target) {
    const notice = parsePage(target.text).querySelector('.notice');
    // Reading a form's page again would lose what was typed there.
    const isKept =
      this.#onDone || this.#opener.closest('form, dialog') || hasUnsavedForm(contentOf(document));
    const fresh =
      isKept || target.url === location.href
        ? target
        : await send(location.href, { headers: HEADERS }).catch(() => ({}));
    this.#dialog.close();
    const shown = fresh.status === 404 ? target : fresh;
    if (!isKept && !shown.ok) return location.assign(target.url);
    if (!isKept) replaceContent(shown);

    if (this.#onDone) return this.#onDone(new URL(target.url));

    const main = contentOf(document);
    main.querySelector('.notice')?.remove();
    if (notice) announce(main, notice.textContent);
    const opener = [...main.querySelectorAll('a[data-dialog]')].find(
      ({ href }) => href === this.#opener.href,
    );
    (opener ?? main.querySelector('.notice'))?.focus();
  }
}

function contentOf(page) {
  return page.querySelector('main') ?? page.body;
}

function replaceContent({ url, text }) {
  const page = parsePage(text);
  contentOf(document).replaceChildren(...contentOf(page).childNodes);
  document.querySelector('.breadcrumb-trail')?.replaceWith(page.querySelector('.breadcrumb-trail') ?? '');
  document.title = page.title;
  history.replaceState(history.state, '', url);
}

/** A screen reader tells of a change to a status, not of a status that arrives with its text. */
function announce(place, text) {
  const notice = element('p', { class: 'notice floating', role: 'status', tabindex: -1 });
  place.prepend(notice);
  requestAnimationFrame(() => notice.append(text));
}
