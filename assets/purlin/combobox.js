import { element, message } from './page.js';
import { clearFailure, showFailure } from './requests.js';

const PAUSE_MS = 200;
let count = 0;

/** A text box with a list of matches, after the ARIA combobox pattern. */
export class Combobox {
  #list = element('ul', { class: 'matches', role: 'listbox', id: `matches-${++count}`, tabindex: -1 });
  #status = element('p', { class: 'matches-status', role: 'status' });
  #popup = element('div', { class: 'matches-popup' }, this.#list, this.#status);
  #items = [];
  #active = -1;
  #asking;
  #input;
  #source;

  /** `search(text, signal)` gives `{ items, more }`; `choose(item)` takes the one that the user picks. */
  constructor(input, source) {
    [this.#input, this.#source] = [input, source];
    Object.assign(input, { type: 'text', autocomplete: 'off' });
    input.setAttribute('role', 'combobox');
    input.setAttribute('aria-autocomplete', 'list');
    input.setAttribute('aria-controls', this.#list.id);
    this.#list.setAttribute('aria-label', message('matches'));
    input.after(this.#popup);
    this.#close();

    input.addEventListener('input', () => this.#search(input.value));
    input.addEventListener('click', () => !this.#isOpen && this.#search(''));
    input.addEventListener('focus', () => input.select());
    input.addEventListener('keydown', (event) => this.#press(event));
    input.addEventListener('blur', () => this.#leave());
    // The focus stays in the text box.
    this.#popup.addEventListener('mousedown', (event) => event.preventDefault());
    this.#list.addEventListener('click', ({ target }) =>
      this.#choose([...this.#list.children].indexOf(target)),
    );
  }

  get #isOpen() {
    return this.#popup.classList.contains('open');
  }

  async #search(text) {
    this.#asking?.abort();
    const { signal } = (this.#asking = new AbortController());
    // Enter must not pick a match of what was typed before.
    this.#activate(-1);
    await new Promise((resume) => setTimeout(resume, text ? PAUSE_MS : 0));
    const place = this.#input.parentElement;
    try {
      const found = await this.#source.search(text, signal);
      signal.throwIfAborted();
      clearFailure(place);
      this.#open(found, text);
    } catch (error) {
      if (!signal.aborted) this.#close();
      showFailure(place, error);
    }
  }

  #open({ items, more }, text) {
    this.#items = items;
    const optionOf = ({ label }, index) =>
      element('li', { role: 'option', id: `${this.#list.id}-${index}` }, label);
    this.#list.replaceChildren(...items.map(optionOf));
    this.#list.hidden = items.length === 0;
    this.#status.textContent = more
      ? message('more-matches')
      : items.length === 0
        ? message('no-matches')
        : '';
    this.#input.setAttribute('aria-expanded', items.length > 0);
    this.#popup.classList.add('open');
    this.#place();
    this.#activate(text && items.length > 0 ? 0 : -1);
    for (const type of ['scroll', 'resize']) addEventListener(type, this.#place, true);
  }

  #close() {
    this.#asking?.abort();
    this.#activate(-1);
    this.#list.hidden = true;
    this.#status.textContent = '';
    this.#popup.classList.remove('open');
    this.#input.setAttribute('aria-expanded', false);
    for (const type of ['scroll', 'resize']) removeEventListener(type, this.#place, true);
  }

  /** It is fixed to the window, so that a table or a dialog that scrolls does not cut it off. */
  #place = () => {
    const { top, bottom, left, width } = this.#input.getBoundingClientRect();
    const { style } = this.#popup;
    Object.assign(style, { left: `${left}px`, width: `${width}px` });
    const height = this.#popup.offsetHeight;
    style.top = `${bottom + height > innerHeight && top > height ? top - height - 2 : bottom + 2}px`;
  };

  #activate(index) {
    this.#active = index;
    const options = [...this.#list.children];
    options.forEach((option, position) => option.setAttribute('aria-selected', position === index));
    if (index < 0) return this.#input.removeAttribute('aria-activedescendant');
    this.#input.setAttribute('aria-activedescendant', options[index].id);
    options[index].scrollIntoView({ block: 'nearest' });
  }

  #press(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const last = this.#items.length - 1;
    if (event.isComposing) return;
    if (step && !this.#isOpen) this.#search('');
    else if (step) this.#activate(Math.min(last, Math.max(0, this.#active + step)));
    else if (event.key === 'Enter' && this.#isOpen) this.#choose(this.#active);
    else if (event.key === 'Escape' && this.#isOpen) this.#close();
    else return;
    event.preventDefault();
  }

  /** Leaving takes the marked match, so that typing a name and pressing Tab is enough. */
  #leave() {
    if (document.hasFocus()) this.#choose(this.#active);
    this.#close();
  }

  #choose(index) {
    if (index < 0) return;
    this.#source.choose(this.#items[index]);
    this.#close();
  }
}
