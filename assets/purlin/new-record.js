import { choose, offer } from './choices.js';
import { askForPage, holdSubmission } from './form-requests.js';
import { openDialog } from './page-dialog.js';
import { actionOf } from './requests.js';

// While capturing, so that this comes before the listener that opens any other link's dialog.
addEventListener('click', openForNewRecord, true);

async function openForNewRecord(event) {
  const opener = event.target.closest?.('[data-new-record], form a[data-dialog]');
  const button = opener?.matches('a') ? buttonFor(opener) : opener;
  if (!button || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const field = button.parentElement;
  const control = () => field.querySelector('[role=combobox], select:not([hidden])') ?? button;
  const typed = control().validity.customError ? control().value : '';
  const url = new URL(opener.href ?? (await urlFor(button)), location.href);
  url.searchParams.set('_return', actionOf(button.form).pathname);

  const dialog = await openDialog(opener, url, ({ searchParams }) => {
    control().focus();
    if (searchParams.has('_created')) holdSubmission(button.form, take(button, searchParams.get('_created')));
  });
  // What was searched for in vain is most likely the new record's name.
  const name = typed && dialog?.querySelector(`input[name="${CSS.escape(button.dataset.nameField)}"]`);
  if (name && !name.value) name.value = typed;
}

/** Where the choices are narrowed, as contacts are to a customer's, the server adds what the new record must refer to. */
async function urlFor({ form, value, dataset }) {
  const asked = 'narrowed' in dataset && (await askForPage(form, { _new: value }).catch(() => false));
  return asked ? asked.url : dataset.newRecord;
}

/** A view's own link to a `new` page stands for the nearest field that has a button for the same page. */
function buttonFor(link) {
  const leadsThere = ({ dataset }) => new URL(dataset.newRecord, location.href).pathname === link.pathname;
  for (let place = link.parentElement; place.closest('form'); place = place.parentElement) {
    const button = [...place.querySelectorAll('[data-new-record]')].find(leadsThere);
    if (button) return button;
  }
  return undefined;
}

async function take(button, value) {
  const { form, value: name, parentElement: field } = button;
  const item = { value, label: await labelOf(form, name, value).catch(() => `#${value}`) };
  choose(field, name, item);
  const blanks = [...form.querySelectorAll('template')].map(({ content }) => content);
  for (const other of [form, ...blanks].flatMap((place) => [
    ...place.querySelectorAll('[data-new-record]'),
  ])) {
    const select = other.parentElement.querySelector('select');
    if (select && other.dataset.newRecord === button.dataset.newRecord) offer(select, item);
  }
}

/** As this very field would show it. */
async function labelOf(form, name, value) {
  const { page } = await askForPage(form, { _refresh: name, [name]: value });
  const [named, valued] = [`[name="${CSS.escape(name)}"]`, `[value="${CSS.escape(value)}"]`];
  return page.querySelector(`select${named} ${valued}, label:has(> ${named}${valued})`).textContent.trim();
}
