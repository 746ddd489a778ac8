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
