import { buffer } from 'node:stream/consumers';
import { StorageOutage } from '../files/file-storage.js';
import { isNamedAs, sniff } from '../files/sniff.js';
import { fileIsGone } from '../files/track-files.js';
import { NOT_TEXT } from '../http/request-values.js';
import type { PostedFile } from '../http/uploads.js';
import { allowsType, DEFAULT_UPLOAD, formatSize, formatTypes } from '../model/upload.js';
import { t } from '../support/translate.js';
import type { Binding, Slot } from './binding.js';
import type { AnyForm } from './form.js';
import type { PendingFile } from './pending-files.js';

/** Posted as a file field's text, it empties the field. */
export const REMOVE_FILE = 'remove';

const REFERENCE = /^[\w-]{40,}\.[\w-]+$/;
const choices = new WeakMap<AnyForm, Map<string, PendingFile | typeof REMOVE_FILE>>();

/** What the user chose in place of the stored file, to show again. */
export function choiceIn(form: AnyForm, name: string): PendingFile | typeof REMOVE_FILE | undefined {
  return choices.get(form)?.get(name);
}

/** A new file comes first, then the box that removes, then a file from an earlier try. With none, the value stays. */
export async function readUpload(binding: Binding, slot: Slot): Promise<void> {
  const { form, options } = binding;
  const { pending } = options;
  const posted = pending?.postedFor(slot);
  const accepted = posted && (await accept(binding, slot, posted));
  const kept = accepted && (await pending?.keep(slot, accepted));
  const isAway = kept instanceof StorageOutage;
  if (accepted && isAway) refuseForNow(binding, slot, accepted, kept);
  const choice = kept && !isAway ? kept : await earlierChoice(binding, slot);

  if (choice) choices.set(form, (choices.get(form) ?? new Map()).set(slot.name, choice));
  if (!choice) slot.value ??= null;
  else if (choice === REMOVE_FILE) slot.value = null;
  else if (slot.field.kind !== 'binary') slot.value = choice.file;
  else if (pending) slot.value = await buffer(await pending.files.read(choice.file));
}

/** The form comes back with all that was typed, where an error page would lose it. */
function refuseForNow(binding: Binding, slot: Slot, { name }: PostedFile, outage: Error): void {
  const message = t('"{name}" could not be stored just now. Choose it again in a moment.', { name });
  binding.refuse(slot, { message });
  binding.form.outage = outage;
  binding.form.status = 503;
}

async function earlierChoice(
  binding: Binding,
  slot: Slot,
): Promise<PendingFile | typeof REMOVE_FILE | undefined> {
  const posted = binding.postedFor(slot) ?? [];
  if (posted !== NOT_TEXT && posted.includes(REMOVE_FILE)) return REMOVE_FILE;
  const text = posted === NOT_TEXT ? 'an object' : posted.find(Boolean);
  if (text === undefined) return undefined;
  const found = await binding.options.pending?.find(slot, text);
  if (found) return found;
  const message = REFERENCE.test(text)
    ? fileIsGone(slot.field)
    : t('{label} must be sent as a file, in a multipart/form-data form.', { label: t(slot.field.label) });
  binding.refuse(slot, { message });
  return undefined;
}

/** The file under the name to keep it by, unless it is refused. */
async function accept(binding: Binding, slot: Slot, posted: PostedFile): Promise<PostedFile | undefined> {
  const { upload: rule = DEFAULT_UPLOAD, label } = slot.field;
  const values = { label: t(label), name: shortened(posted.name) };
  const refuse = (message: string): undefined => void binding.refuse(slot, { message });

  if (posted.size === 0) return refuse(t('{label} cannot be an empty file, as "{name}" is.', values));
  if (posted.size > rule.maxBytes) {
    const size = formatSize(rule.maxBytes, binding.options.locale);
    return refuse(t('{label} can be at most {size}, and "{name}" is larger.', { ...values, size }));
  }
  const found = await sniff(posted.path, posted.name);
  if (!allowsType(rule, found.type)) {
    const types = formatTypes(rule);
    return refuse(t('{label} must be a file of type {types}, and "{name}" is not.', { ...values, types }));
  }
  // A picture can also be a valid script, which a download named run.bat would become.
  const keepsName = rule.types.length === 0 || isNamedAs(found, posted.name);
  return { ...posted, name: keepsName ? values.name : `${values.name}.${found.extensions[0]}` };
}

/** Keeps the ending, and drops the marks that make a name read backwards. */
function shortened(name: string): string {
  const characters = [...name.replace(/[\u202a-\u202e\u2066-\u2069]/g, '')];
  return (
    characters.length > 200 ? [...characters.slice(0, 180), '…', ...characters.slice(-19)] : characters
  ).join('');
}
