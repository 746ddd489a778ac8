// Puts the server's answer into a form. No control is replaced, so the focus and the caret stay where they are.
import { faceOf, showErrors } from './field-errors.js';
import { element, message } from './page.js';

const NOTE_PREFIX = '_copy.';
const MOST_CELLS_ANNOUNCED = 3;

/** For each name, the controls that show it, and then its hidden ones. */
export function controlsByName(form) {
  const controls = new Map();
  for (const selector of [
    ':is(input, select, textarea, output)[name]:not([type=hidden])',
    '[type=hidden][name]',
  ]) {
    for (const control of form.querySelectorAll(selector)) {
      if (!controls.get(control.name)?.push(control)) controls.set(control.name, [control]);
    }
  }
  return controls;
}

/** What the user types over a copy belongs to the record that is chosen now, whether or not an answer has said so yet. */
export function noteTyping(form, name) {
  const ruled = /^(.*\]\.)?[^.]*/.exec(name)[0];
  for (const note of form.querySelectorAll(`[name="${CSS.escape(NOTE_PREFIX + ruled)}"]`)) {
    const reference = form.querySelector(`:is(select, input)[name="${CSS.escape(note.dataset.copyOf)}"]`);
    if (reference) note.value = `:${reference.value}`;
  }
}

/** Gives what to announce, the names of the fields that it has filled, and whether some of the answer had to wait. */
export function showFields(form, controls, { fields, choices }, { typingIn, keepsFocus }) {
  const changes = { filled: [], cleared: [], isUnfinished: false };
  const outputs = [];
  for (const place of form.querySelectorAll('[data-when]')) {
    const { applies } = fields[place.dataset.when] ?? {};
    if (applies === false && keepsFocus && place.contains(document.activeElement))
      changes.isUnfinished = true;
    else if (applies !== undefined) place.hidden = !applies;
  }
  for (const [name, field] of Object.entries(fields)) {
    const own = controls.get(name);
    if (!own) continue;
    if (field.applies === false && faceOf(own).ariaInvalid) showErrors(form, name, own, []);
    if (field.required !== undefined) showDemands(faceOf(own), field);
    if (field.html !== undefined && showResult(own[0], field.html)) outputs.push(own[0]);
    if (!field.texts || own[0].disabled) continue;
    const before = textsIn(own);
    const isSame = JSON.stringify(before) === JSON.stringify(field.texts.filter(Boolean).sort());
    // A price that has been deleted, to type another, is not filled in again until the user leaves it.
    if (!isSame && name === typingIn && isTyped(faceOf(own))) continue;
    if (field.choices !== undefined || (field.held && !isSame))
      showChoices(own, name, field, choices[field.choices]);
    if (field.note !== undefined)
      for (const note of controls.get(NOTE_PREFIX + /^(.*\]\.)?[^.]*/.exec(name)[0]) ?? [])
        note.value = field.note;
    if (isSame) continue;
    showTexts(own, field.texts);
    changes.filled.push(name);
    if (field.note === undefined) changes.cleared.push(noteClearing(faceOf(own)));
  }
  const totals = outputs.filter((output) => !output.closest('td'));
  const told = totals.length > 0 ? totals : outputs.slice(0, MOST_CELLS_ANNOUNCED);
  return { ...changes, results: told.map((output) => `${labelOf(output)}: ${output.textContent.trim()}.`) };
}

/** Says under a control that its choice was taken out, until the user chooses again. Gives the text. */
function noteClearing(control) {
  const text = message('cleared').replace('{label}', () => labelOf(control));
  const place = control.closest('.field, td') ?? control.parentElement;
  place.querySelector('.cleared-note')?.remove();
  // A screen reader has it from the form's status.
  const note = element('p', { class: 'hint cleared-note', 'aria-hidden': 'true' }, text);
  place.append(note);
  for (const type of ['input', 'change']) place.addEventListener(type, () => note.remove(), { once: true });
  return text;
}

/** A browser does not judge a control that is read-only, so one that is hidden cannot hold the form back. */
function showDemands(control, { required, readonly, applies }) {
  const isHidden = !applies && control.closest('[data-when][hidden]') !== null;
  control.required = required;
  if (isTyped(control)) control.readOnly = applies ? readonly : isHidden;
}

function showResult(output, html) {
  const template = element('template');
  template.innerHTML = html;
  if (template.innerHTML.trim() === output.innerHTML.trim()) return false;
  output.replaceChildren(template.content);
  return true;
}

function showChoices([control], name, { held }, offered = []) {
  const wanted = [...held.filter(({ value }) => !offered.some((other) => other.value === value)), ...offered];
  const isSelect = control.localName === 'select';
  const list = isSelect ? control : control.closest('.field, td')?.querySelector('.choices');
  if (!list) return;
  const shown = new Map(
    isSelect
      ? [...control.options].filter(({ value }) => value).map((option) => [option.value, option])
      : [...list.querySelectorAll('input')].map((box) => [box.value, box.closest('label')]),
  );
  const values = new Set(wanted.map(({ value }) => value));
  for (const [value, item] of shown) if (!values.has(value)) item.remove();
  // From the end, so that each new one goes before its successor, and none that stays is moved.
  let next = null;
  for (const { value, label } of wanted.reverse()) {
    const make = () =>
      isSelect
        ? new Option(label, value)
        : element('label', {}, element('input', { type: 'checkbox', name, value }), ` ${label}`);
    next = shown.get(value) ?? list.insertBefore(make(), next);
  }
}

function textsIn(controls) {
  const [control] = controls;
  if (!isBox(control)) return control.value && control.type !== 'hidden' ? [control.value] : [];
  const ticked = controls.filter(({ checked }) => checked);
  return (ticked.length > 0 ? ticked : controls.filter(({ type }) => type === 'hidden'))
    .map(({ value }) => value)
    .filter(Boolean)
    .sort();
}

function showTexts(controls, texts) {
  const [control] = controls;
  const choices = control.closest('.field, td')?.querySelector('.choices');
  if (choices || isBox(control)) {
    for (const box of choices?.querySelectorAll('input') ?? controls) box.checked = texts.includes(box.value);
    return;
  }
  const [text = ''] = texts;
  if (control.options && !text && control.options[0]?.value !== '') control.prepend(new Option('', ''));
  control.value = text;
  // As after Tab, so that typing replaces it.
  if (control === document.activeElement) control.select?.();
  // For the scripts that stand in for a control. Neither counts as the user's own change.
  control.dispatchEvent(new Event('change'));
}

function isTyped(control) {
  return control.matches('textarea, input:not([type=checkbox], [type=radio], [type=file], [type=hidden])');
}

function isBox({ type }) {
  return type === 'checkbox' || type === 'radio';
}

function labelOf(control) {
  const label = control.id ? control.labels?.[0] : control.closest('fieldset')?.querySelector('legend');
  return control.getAttribute('aria-label') ?? label?.textContent.trim() ?? '';
}
