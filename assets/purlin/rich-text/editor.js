import Squire from '../libraries/squire.js';
import { commands, keepFormatsOff } from './commands.js';
import { askForLink } from './link-bar.js';
import { clean, isLossy, markupOf } from './markup.js';
import { startToolbar } from './toolbar.js';

/** Edits the markup of a text area, which stays the control that is posted and validated. */
export class RichTextEditor {
  #surface = make('div', 'rich-text rich-surface', 'textbox');
  #note = make('p', 'rich-note', 'status');
  #error = make('p', 'rich-error', 'alert');
  #isSource = false;
  /** The text area's value as it was read, and what the editor made of that. */
  #loaded;
  #box;
  #area;
  #squire;
  #buttons;

  constructor(box) {
    const [surface, area] = [this.#surface, box.querySelector('textarea')];
    const hadFocus = document.activeElement === area;
    [this.#box, this.#area] = [box, area];
    surface.setAttribute('aria-multiline', true);
    surface.setAttribute('aria-label', area.getAttribute('aria-label') ?? box.dataset.label);
    area.before(this.#note, surface);
    area.after(this.#error);
    this.#squire = new Squire(surface, {
      blockTag: 'P',
      sanitizeToDOMFragment: clean,
      didError: (error) => reportError(error),
    });
    this.#buttons = startToolbar(box.querySelector('[role=toolbar]'), (tool) => this.#use(tool));
    this.#hearEditor();
    this.#hearTextArea();
    // Whoever has begun to type in the text area goes on there.
    this.#open(hadFocus && area.value !== area.defaultValue);
    if (hadFocus) this.#focus();
  }

  #hearEditor() {
    const [box, surface, squire] = [this.#box, this.#surface, this.#squire];
    // Tab leaves the field, even in a list.
    for (const key of ['Tab', 'Shift-Tab']) squire.setKeyHandler(key, null);
    for (const key of ['Ctrl-k', 'Meta-k'])
      squire.setKeyHandler(key, (_squire, event) => {
        event.preventDefault();
        this.#use('link');
      });
    keepFormatsOff(box, squire);
    squire.addEventListener('pathChange', () => this.#showState());
    new MutationObserver(() => this.#write()).observe(surface, {
      childList: true,
      characterData: true,
      attributes: true,
      subtree: true,
    });
    // The form hears only of the text area.
    for (const type of ['input', 'change'])
      box.addEventListener(type, (event) => event.target !== this.#area && event.stopPropagation());
    // Squire would draw handles to resize it, with styles that the security policy forbids.
    surface.addEventListener('click', (event) => event.target.nodeName === 'IMG' && event.stopPropagation());
    let before;
    surface.addEventListener('focus', () => (before = this.#area.value));
    surface.addEventListener('blur', () => before !== this.#area.value && this.#tell('change'));
    // To the form, the field is left when the focus leaves the whole editor.
    box.addEventListener('focusout', (event) => {
      if (!event.isTrusted) return;
      event.stopPropagation();
      setTimeout(() => box.contains(document.activeElement) || this.#tell('focusout'));
    });
  }

  #hearTextArea() {
    const area = this.#area;
    for (const type of ['input', 'change', 'purlin:restored'])
      area.addEventListener(type, () => {
        if (!this.#isSource && area.value !== this.#current) this.#open(false);
        this.#checkLength();
      });
    area.form?.addEventListener('reset', () => setTimeout(() => this.#open(false)));
    // Its label, and a link to its error, lead here.
    area.addEventListener('focus', () => !this.#isSource && this.#squire.focus());
    area.addEventListener('invalid', (event) => {
      if (this.#isSource) return;
      event.preventDefault();
      this.#error.textContent = area.validationMessage;
      this.#showState();
      if ([...area.form.elements].find((each) => each.willValidate && !each.validity.valid) === area)
        this.#focus();
    });
    const attributeFilter = ['required', 'disabled', 'readonly', 'aria-invalid', 'aria-describedby'];
    new MutationObserver(() => this.#showState()).observe(area, { attributeFilter });
  }

  /** While the editor holds what it was given, that is the value, to the byte. */
  get #current() {
    const markup = markupOf(this.#surface);
    return markup === this.#loaded.markup ? this.#loaded.value : markup;
  }

  #write() {
    const value = this.#isSource ? this.#area.value : this.#current;
    if (value === this.#area.value) return;
    this.#area.value = value;
    this.#tell('input');
  }

  #tell(type) {
    this.#area.dispatchEvent(new Event(type, { bubbles: true }));
  }

  /** A browser checks the length only of what is typed into the text area itself. */
  #checkLength() {
    const { value, defaultValue, minLength, maxLength } = this.#area;
    const count = value === defaultValue ? 0 : [...value].length;
    const say = (text, limit) => text.replace('{count}', count).replace('{limit}', limit);
    const { tooLong, tooShort } = this.#box.dataset;
    const isLong = maxLength >= 0 && count > maxLength;
    const isShort = count > 0 && count < minLength;
    this.#area.setCustomValidity(isLong ? say(tooLong, maxLength) : isShort ? say(tooShort, minLength) : '');
    this.#error.textContent = isLong ? this.#area.validationMessage : '';
    this.#showState();
  }

  #open(asSource) {
    const isKept = isLossy(this.#area.value);
    this.#switchTo(asSource || isKept);
    if (isKept) this.#note.textContent = this.#box.dataset.kept;
  }

  #switchTo(isSource) {
    const { value } = this.#area;
    this.#isSource = isSource;
    this.#box.querySelector('.rich-link')?.remove();
    // Setting it anew would clear what there is to undo.
    if (!isSource && (!this.#loaded || value !== this.#current)) {
      this.#squire.setHTML(value);
      this.#loaded = { value, markup: markupOf(this.#surface) };
    }
    this.#note.textContent = !isSource && isLossy(value) ? this.#box.dataset.lossy : '';
    this.#surface.hidden = isSource;
    this.#box.dataset.view = isSource ? 'source' : 'text';
    this.#area.tabIndex = isSource ? 0 : -1;
    this.#area.setAttribute('aria-hidden', !isSource);
    this.#showState();
  }

  #use(tool) {
    if (tool === 'link') return askForLink(this.#box, this.#squire);
    if (tool === 'source') this.#switchTo(!this.#isSource);
    else commands[tool].run(this.#squire.focus());
    this.#focus();
    this.#showState();
  }

  #focus() {
    (this.#isSource ? this.#area : this.#surface).focus();
  }

  #showState() {
    const [area, surface] = [this.#area, this.#surface];
    const isFixed = area.disabled || area.readOnly;
    const states = {
      contenteditable: !isFixed,
      'aria-readonly': isFixed,
      'aria-required': area.required,
      'aria-invalid': this.#error.textContent !== '' || area.getAttribute('aria-invalid') === 'true',
      'aria-describedby': area.getAttribute('aria-describedby') ?? '',
    };
    for (const [name, state] of Object.entries(states))
      if (surface.getAttribute(name) !== String(state)) surface.setAttribute(name, state);
    for (const button of this.#buttons) {
      const { tool } = button.dataset;
      const tag = commands[tool]?.tag;
      if (tag) button.setAttribute('aria-pressed', !this.#isSource && this.#squire.hasFormat(tag));
      if (tool === 'source') button.setAttribute('aria-pressed', this.#isSource);
      else button.setAttribute('aria-disabled', this.#isSource || isFixed);
    }
  }
}

function make(tag, className, role) {
  const element = Object.assign(document.createElement(tag), { className });
  element.setAttribute('role', role);
  return element;
}
