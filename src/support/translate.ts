import { currentRequest } from './current-request.js';

export type MessageValues = Readonly<Record<string, unknown>>;

/** English text in the app's language, with each `{name}` filled in. Outside a request, it stays English. */
export function t(text: string, values?: MessageValues): string {
  const translated = currentRequest.getStore()?.messages.get(text) ?? text;
  if (!values) return translated;
  let [filled, done] = ['', 0];
  for (let start = translated.indexOf('{'); start >= 0; start = translated.indexOf('{', start + 1)) {
    const end = translated.indexOf('}', start);
    const name = translated.slice(start + 1, end);
    if (end < 0 || !Object.hasOwn(values, name)) continue;
    filled += translated.slice(done, start) + String(values[name]);
    done = end + 1;
  }
  return filled + translated.slice(done);
}

/** A message about a field, still without the field's label. */
export type Wording = (label: string) => string;

/** `text` is a whole sentence, with `{label}` where the field is named. It is translated when it is used. */
export function wording(text: `${string}.`, values?: MessageValues): Wording {
  return (label) => t(text, { ...values, label });
}
