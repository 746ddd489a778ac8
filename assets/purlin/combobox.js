import { fire } from './events.js';
import { holdSubmission } from './form-requests.js';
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
  /** Something was typed that the list does not answer yet. */
  #isBehind = false;
  #input;
  #source;

  /**
   * `search(text, signal)` gives `{ items, more }`; `choose(item)` takes the one that the user picks.
   * `extra`, if given, is `{ label, run }`: a command that comes after the matches.
   */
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
      this.#choose([...this.#list.children].indexOf(target.closest('li'))),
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
    this.#isBehind = text.trim() !== '';
    await new Promise((resume) => setTimeout(resume, text ? PAUSE_MS : 0));
    const place = this.#input.parentElement;
    try {
      const found = await this.#source.search(text, signal);
      signal.throwIfAborted();
      clearFailure(place);
      this.#isBehind = false;
      this.#open(found, text);
    } catch (error) {
      if (!signal.aborted) this.#close();
      showFailure(place, error);
    }
  }

  #open({ items, more }, text) {
    const { extra } = this.#source;
    this.#items = extra ? [...items, extra] : items;
    const optionOf = ({ label, code }, index) =>
      element(
        'li',
        { role: 'option', id: `${this.#list.id}-${index}` },
        label,
        code ? element('small', {}, ` ${code}`) : '',
      );
    this.#list.replaceChildren(...this.#items.map(optionOf));
    if (extra) this.#list.lastChild.className = 'command';
    this.#list.hidden = this.#items.length === 0;
    this.#status.textContent = more
      ? message('more-matches')
      : items.length === 0
        ? message('no-matches')
        : '';
    this.#input.setAttribute('aria-expanded', this.#items.length > 0);
    this.#popup.classList.add('open');
    this.#place();
    this.#activate(text && items.length > 0 ? 0 : -1);
    for (const type of ['scroll', 'resize']) addEventListener(type, this.#place, true);
  }

  #close() {
    this.#asking?.abort();
    this.#isBehind = false;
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
    if (step && !this.#isOpen) this.#search(this.#isBehind ? this.#input.value : '');
    else if (step) this.#activate(Math.min(last, Math.max(0, this.#active + step)));
    else if (event.key === 'Enter' && this.#isBehind) this.#settle();
    else if (event.key === 'Enter' && this.#isOpen) this.#choose(this.#active);
    else if (event.key === 'Escape' && this.#isOpen) this.#close();
    else return;
    event.preventDefault();
  }

  /** Leaving takes the marked match, so that typing a name and pressing Tab is enough. */
  #leave() {
    if (document.hasFocus() && this.#isBehind) return this.#settle();
    if (document.hasFocus() && this.#items[this.#active] !== this.#source.extra) this.#choose(this.#active);
    this.#close();
  }

  /** The user has not waited for the matches, so one is taken only if it can be no other. */
  #settle() {
    const input = this.#input;
    const { form, value: text, validationMessage } = input;
    this.#close();
    const { signal } = (this.#asking = new AbortController());
    const typedInto = new Set();
    const note = ({ target, isTrusted }) => isTrusted && typedInto.add(target);
    form.addEventListener('input', note);
    const take = (found) => {
      signal.throwIfAborted();
      clearFailure(input.parentElement);
      const { items, more } = found;
      const sure = items.find(({ exact }) => exact) ?? (items.length === 1 && !more ? items[0] : undefined);
      if (sure) {
        this.#source.choose(sure);
        // What was typed meanwhile, such as a price, counts as typed after the choice, so no copy replaces it.
        for (const control of typedInto) if (control !== input) fire(control, 'input');
        return;
      }
      input.setCustomValidity(validationMessage);
      if (document.activeElement === input) this.#open(found, text);
    };
    // Until the answer comes, Save waits for it and is not refused.
    input.setCustomValidity('');
    const settling = this.#source
      .search(text.trim(), signal)
      .then(take)
      .catch((error) => {
        if (input.value === text) input.setCustomValidity(validationMessage);
        showFailure(input.parentElement, error);
      })
      .finally(() => form.removeEventListener('input', note));
    holdSubmission(form, settling);
  }

  #choose(index) {
    const item = this.#items[index];
    if (!item) return;
    this.#close();
    if (item === this.#source.extra) item.run();
    else this.#source.choose(item);
  }
}
