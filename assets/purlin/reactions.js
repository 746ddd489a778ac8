// Keeps a form in step with the rules on the server: results, copies, choices, fields that come and go, and errors.
import { errorOf, showErrors } from './field-errors.js';
import { controlsByName, noteTyping, showFields } from './field-updates.js';
import { element, enhance } from './page.js';
import { askAbout, clearFailure, showFailure } from './requests.js';
import { untilAtRest, wait } from './waiting.js';

const PAUSE_MS = 200;

const reactions = new WeakMap();

class FormReactions {
  /** The names of the fields that the user has changed, of those left since the last answer, and of those checked. */
  #edited = new Set();
  #left = new Set();
  #checked = new Set();
  /** The field that is being typed into, which no answer may fill. */
  #typingIn;
  /** The focus has moved since the last change, so the user is where they mean to be. */
  #hasMoved = false;
  #isDue = false;
  #asking;
  #status = element('div', { class: 'unseen', role: 'status' });
  #form;
  #hasRules;

  constructor(form) {
    this.#form = form;
    this.#hasRules = form.getAttribute('data-reactive') === 'rules';
    if (this.#hasRules) form.prepend(this.#status);
    for (const button of form.querySelectorAll('.recalculate')) button.hidden = true;
  }

  change(control) {
    const name = nameOf(control);
    if (name) this.#edited.add(name);
    if (name && errorOf(this.#form, name)) this.#checked.add(name);
    if (control === document.activeElement) this.#typingIn = name;
    else this.#hasMoved = false;
    if (name) noteTyping(this.#form, name);
    if (this.#hasRules || this.#namesToCheck().length > 0) this.#ask(PAUSE_MS);
  }

  enter() {
    this.#hasMoved = true;
  }

  leave(control) {
    const name = nameOf(control);
    const wasTyping = this.#typingIn !== undefined;
    this.#typingIn = undefined;
    if (name && this.#isWorthChecking(control, name)) this.#left.add(name);
    if (this.#left.has(name) || (this.#hasRules && (wasTyping || this.#isDue))) this.#ask(0);
    this.#edited.delete(name);
  }

  /** The browser must not hold the form back by what an answer is about to change. The server judges it anyway. */
  prepareToSend() {
    if (this.#isDue)
      for (const control of this.#form.querySelectorAll('[data-when] [required]')) control.required = false;
  }

  stop() {
    this.#asking?.abort();
    this.#form.removeAttribute('data-asking');
  }

  resume() {
    if (this.#isDue) this.#ask(0);
  }

  #isWorthChecking(control, name) {
    if (control.readOnly || control.type === 'file' || control.type === 'password') return false;
    const mayBeMissing = control.value === '' && (control.required || control.closest('[data-rows]'));
    return this.#edited.has(name) || (mayBeMissing && !errorOf(this.#form, name));
  }

  /** An error that the server drew stays until its field is changed, as it may come from more than these checks. */
  #namesToCheck() {
    return [...new Set([...this.#left, ...[...this.#checked].filter((name) => errorOf(this.#form, name))])];
  }

  /** Each change drops the question before it, so an answer is only ever used on the values that it was asked for. */
  async #ask(pause) {
    this.#asking?.abort();
    const { signal } = (this.#asking = new AbortController());
    const form = this.#form;
    this.#isDue = true;
    await wait(pause);
    if (signal.aborted || !form.isConnected) return;
    const names = this.#namesToCheck();
    form.toggleAttribute('data-asking', this.#hasRules);
    try {
      const answer = await askAbout(form, questionOf(form, names), signal);
      await untilAtRest(form);
      if (!signal.aborted) this.#show(answer, names);
    } catch (error) {
      await untilAtRest(form);
      // A check is a courtesy, which saving repeats. A total that is out of date would mislead.
      const matters =
        this.#hasRules ||
        names.some((name) => controlsByName(form).get(name)?.[0].hasAttribute('data-unique'));
      if (!signal.aborted && matters) showFailure(form, error, { scrolls: false });
    } finally {
      if (!signal.aborted) form.removeAttribute('data-asking');
    }
  }

  #show(answer, names) {
    const form = this.#form;
    clearFailure(form);
    const controls = controlsByName(form);
    const changes = showFields(form, controls, answer, {
      typingIn: this.#typingIn,
      keepsFocus: this.#hasMoved,
    });
    for (const [name, { errors }] of Object.entries(answer.fields)) {
      if (errors && controls.has(name)) showErrors(form, name, controls.get(name), errors);
    }
    for (const name of [...names, ...changes.filled]) this.#checked.add(name);
    this.#left.clear();
    this.#isDue = changes.isUnfinished;
    const said = [...changes.cleared, ...changes.results];
    if (said.length > 0) this.#status.textContent = said.join(' ');
    if (changes.filled.some((name) => errorOf(form, name) && !names.includes(name))) this.#ask(0);
  }
}

enhance('form[data-reactive=rules]', reactionsOf);

for (const type of ['input', 'change']) {
  document.addEventListener(type, ({ target, isTrusted }) => {
    // A browser repeats, on leaving a text box, the change that it told of as it was typed.
    if (type === 'input' || !isTrusted) reactionsAt(target)?.change(target);
  });
}
document.addEventListener('focusin', ({ target }) => reactionsAt(target)?.enter());
document.addEventListener('focusout', ({ target, relatedTarget }) => {
  // The button that creates a related record is a part of its field.
  const isOwnButton =
    relatedTarget?.matches('[data-new-record]') && target.closest('.field, td')?.contains(relatedTarget);
  if (document.activeElement !== target && !isOwnButton) reactionsAt(target)?.leave(target);
});
document.addEventListener('click', ({ target }) => {
  const button = target.closest?.('button, input');
  if (button?.type === 'submit' && !button.formNoValidate) reactions.get(button.form)?.prepareToSend();
});
document.addEventListener('submit', ({ target }) => reactions.get(target)?.stop());
addEventListener('pageshow', ({ persisted }) => {
  if (persisted) for (const form of document.forms) reactions.get(form)?.resume();
});

function reactionsAt(target) {
  const form = target.closest?.('form[data-reactive]');
  return form ? reactionsOf(form) : undefined;
}

function reactionsOf(form) {
  if (!reactions.has(form)) reactions.set(form, new FormReactions(form));
  return reactions.get(form);
}

/** That of the field which a control edits. A look-up's text box stands in for a select. */
function nameOf(control) {
  const name =
    control.matches('input, select, textarea') &&
    (control.closest('[data-look-up]')?.dataset.lookUp ?? control.name);
  return name && !/(^|\.)_/.test(name) ? name : undefined;
}

/** A browser gives a half-typed number or date as blank. The server is sent what it cannot read either. */
function questionOf(form, names) {
  const unreadable = [...form.querySelectorAll('input[name]')].filter(({ validity }) => validity.badInput);
  return [...['', ...names].map((name) => ['_react', name]), ...unreadable.map(({ name }) => [name, '?'])];
}
