import { currentRequest } from './current-request.js';

export type MessageValues = Readonly<Record<string, unknown>>;

/** English text in the app's language, with each `{name}` filled in. Outside a request, it stays English. */
export function t(text: string, values?: MessageValues): string {
  const translated = currentRequest.getStore()?.messages.get(text) ?? text;
  if (!values) return translated;
  return translated.replace(/\{(\w+)\}/g, (whole, name: string) =>
    Object.hasOwn(values, name) ? String(values[name]) : whole,
  );
}

/** A message about a field, still without the field's label. */
export type Wording = (label: string) => string;

/** `text` is a whole sentence, with `{label}` where the field is named. It is translated when it is used. */
export function wording(text: `${string}.`, values?: MessageValues): Wording {
  return (label) => t(text, { ...values, label });
}
