import { element, message } from './page.js';
import { actionOf, failureOf, parsePage, send } from './requests.js';

// As a dialog does, so that the notice of the save is used up.
const HEADERS = { 'X-Purlin-Dialog': '1' };
const CARRIED = ['_csrf', '_version'];

/** One control of a record's edit form, shown in a cell. It posts that field alone, to that form's action. */
export class CellEditor {
  #form = element('form', { class: 'cell-editor', novalidate: '' });
  #error = element('p', { class: 'field-error', id: 'cell-error', role: 'alert' });
  #source;
  #initial;
  #control;

  /** Undefined when the form has no control to fill in for the field. */
  static async open(cell, about) {
    const source = await readForm(about.url, about.name);
    return source && new CellEditor(cell, source, about);
  }

  constructor(cell, source, about) {
    [this.cell, this.about, this.#source] = [cell, about, source];
    const [control, ...twins] = source.controls.map((each) => document.importNode(each, true));
    for (const name of ['id', 'autofocus', 'data-unique']) control.removeAttribute(name);
    control.ariaLabel = about.label;
    control.setAttribute('aria-describedby', this.#error.id);
    this.#control = control;
    this.#form.append(
      control,
      ...twins,
      element('button', { class: 'button primary' }, about.texts.save),
      element('button', { class: 'button', type: 'button', 'data-cancel': '' }, message('cancel')),
      this.#error,
    );
    cell.append(this.#form);
    this.#initial = String(this.#values);
    control.focus();
    control.select?.();
  }

  get isChanged() {
    // What a number's input cannot read counts as blank.
    return String(this.#values) !== this.#initial || this.#control.validity.badInput;
  }

  close() {
    this.#form.remove();
  }

  /** False when it was refused. The cell then says why, and keeps what was typed. */
  async save() {
    if (this.#control.validity.badInput) return this.#refuse(this.#control.validationMessage);
    try {
      const body = new URLSearchParams([...this.#source.carried, ...this.#values]);
      const headers = { ...HEADERS, Accept: 'application/json' };
      const answer = await send(this.#source.action, { method: 'POST', body, headers });
      // The page that a save leads to may refuse the record as it is now.
      if (answer.redirected) return true;
      const failure = failureOf(answer);
      return this.#refuse(failure.message, answer.status === 409 ? await this.#catchUp() : '');
    } catch (error) {
      return this.#refuse(error.message);
    }
  }

  get #values() {
    return new URLSearchParams(new FormData(this.#form));
  }

  /** As on the form, saving again after a conflict is a decision, made in sight of what is stored. */
  async #catchUp() {
    const fresh = await readForm(this.about.url, this.about.name).catch(() => undefined);
    const versionOf = ({ carried }) => new Map(carried).get('_version');
    if (!fresh || versionOf(fresh) === versionOf(this.#source)) return '';
    this.#source = fresh;
    const [control] = fresh.controls;
    const ticked = control.checked ? '☑' : '☐';
    const value =
      control.type === 'checkbox' ? ticked : (control.selectedOptions?.[0]?.text ?? control.value);
    return this.about.texts.savedNow.replace('{value}', () => value || '–');
  }

  #refuse(...sentences) {
    const { url, texts } = this.about;
    this.#error.replaceChildren(
      sentences.join(' '),
      ' ',
      element('a', { href: url, target: '_blank' }, texts.openForm),
    );
    this.#control.ariaInvalid = 'true';
    this.#control.focus();
    return false;
  }
}

async function readForm(url, name) {
  const answer = await send(url, { headers: { ...HEADERS, Accept: 'text/html' } });
  if (!answer.ok) throw failureOf(answer);
  const named = [...parsePage(answer.text).querySelectorAll('form [name]')].filter(
    (each) => each.name === name,
  );
  const control = named.find(
    (each) => each.type !== 'hidden' && each.form.getAttribute('method')?.toLowerCase() === 'post',
  );
  if (!control || control.type === 'radio' || control.matches(':disabled, [readonly], .field[hidden] *'))
    return undefined;
  const { form } = control;
  return {
    action: form.hasAttribute('action') ? actionOf(form) : answer.url,
    controls: [control, ...named.filter((each) => each.type === 'hidden' && each.form === form)],
    carried: [...new FormData(form)].filter(([each]) => CARRIED.includes(each)),
  };
}
