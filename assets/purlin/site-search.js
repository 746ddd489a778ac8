import { element, enhance, message } from './page.js';
import { failureOf, send } from './requests.js';

const PAUSE_MS = 200;

document.addEventListener('keydown', (event) => {
  const { key, ctrlKey, metaKey, altKey, target } = event;
  const isShortcut = ctrlKey || metaKey ? key === 'k' && !altKey : key === '/';
  const isTyping =
    target.isContentEditable ||
    target.matches?.('textarea, select, input:not([type=checkbox], [type=radio])');
  const input = document.querySelector('[data-site-search] input');
  if (!input || !isShortcut || isTyping || event.defaultPrevented || document.querySelector('dialog[open]'))
    return;
  event.preventDefault();
  input.focus();
  input.select();
});

/** Suggests records as one types. Enter opens the marked one, or else the page of results. */
class SiteSearch {
  #list = element('div', {
    role: 'listbox',
    id: 'site-search-matches',
    'aria-label': message('matches'),
    tabindex: -1,
  });
  #status = element('p', { role: 'status' });
  #popup = element('div', { class: 'search-popup' }, this.#list, this.#status);
  #options = [];
  #active = -1;
  #asking;
  #input;

  constructor(form) {
    const input = (this.#input = form.querySelector('input'));
    Object.assign(input, { type: 'text', autocomplete: 'off', enterKeyHint: 'search' });
    input.setAttribute('role', 'combobox');
    input.setAttribute('aria-autocomplete', 'list');
    input.setAttribute('aria-controls', this.#list.id);
    input.setAttribute('aria-keyshortcuts', '/ Control+K Meta+K');
    input.after(element('kbd', { 'aria-hidden': true }, '/'), this.#popup);
    this.#close();
    input.addEventListener('input', () => this.#search());
    input.addEventListener('keydown', (event) => this.#press(event));
    input.addEventListener('blur', () => this.#close());
    // The focus stays in the text box.
    this.#popup.addEventListener('mousedown', (event) => event.preventDefault());
  }

  async #search() {
    const q = this.#input.value.trim();
    if (!q) return this.#close();
    this.#asking?.abort();
    const { signal } = (this.#asking = new AbortController());
    // Enter must not open a match of what was typed before.
    this.#activate(-1);
    await new Promise((resume) => setTimeout(resume, PAUSE_MS));
    try {
      const url = `${this.#input.form.action}?${new URLSearchParams({ q })}`;
      const answer = await send(url, { signal, headers: { Accept: 'application/json' } });
      signal.throwIfAborted();
      if (!answer.ok) throw failureOf(answer);
      const { groups } = JSON.parse(answer.text);
      this.#show(groups, groups.length > 0 ? '' : message('no-matches'));
    } catch (error) {
      if (!signal.aborted) this.#show([], error instanceof SyntaxError ? message('failed') : error.message);
    }
  }

  #show(groups, status) {
    this.#options = [];
    const optionOf = ({ label, url }, attributes) => {
      const id = `${this.#list.id}-${this.#options.length}`;
      this.#options.push(element('a', { role: 'option', id, href: url, tabindex: -1, ...attributes }, label));
      return this.#options.at(-1);
    };
    const groupOf = ({ label, items, all }) =>
      element(
        'div',
        { role: 'group', 'aria-label': label },
        element('p', { 'aria-hidden': true }, label),
        ...items.map((item) => optionOf(item)),
        optionOf(all, { class: 'search-all' }),
      );
    this.#list.replaceChildren(...groups.map(groupOf));
    this.#list.hidden = groups.length === 0;
    this.#status.textContent = status;
    this.#popup.classList.toggle('open', groups.length > 0 || status !== '');
    this.#input.setAttribute('aria-expanded', groups.length > 0);
    this.#activate(-1);
  }

  #close() {
    this.#asking?.abort();
    this.#show([], '');
  }

  #activate(index) {
    this.#active = index;
    this.#options.forEach((option, position) => option.setAttribute('aria-selected', position === index));
    if (index < 0) return this.#input.removeAttribute('aria-activedescendant');
    this.#input.setAttribute('aria-activedescendant', this.#options[index].id);
    this.#options[index].scrollIntoView({ block: 'nearest' });
  }

  #press(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    // The text box is a stop too, between the last match and the first.
    const stops = this.#options.length + 1;
    if (event.isComposing) return;
    if (step && stops === 1) this.#search();
    else if (step) this.#activate(((this.#active + 1 + step + stops) % stops) - 1);
    else if (event.key === 'Enter' && this.#active >= 0) this.#options[this.#active].click();
    else if (event.key === 'Escape' && this.#popup.classList.contains('open')) this.#close();
    else if (event.key === 'Escape') this.#input.blur();
    else return;
    event.preventDefault();
  }
}

enhance('[data-site-search]', (form) => new SiteSearch(form));
