export function withPlainEndings(text: string): string {
  return text.replaceAll('\r\n', '\n');
}

/** Gives plain text the line endings that most lines of `model` have. */
export function withEndingsOf(model: string, text: string): string {
  const crlf = model.split('\r\n').length - 1;
  const all = model.split('\n').length - 1;
  return crlf * 2 > all ? text.replaceAll('\n', '\r\n') : text;
}
