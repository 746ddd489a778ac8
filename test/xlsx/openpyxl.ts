import { execFileSync } from 'node:child_process';
import { pythonPath } from '../support/needs.js';

/** Runs Python with the workbook `book`: this one, or a new one. Gives what it printed. */
export function withOpenpyxl(code: string, bytes?: Buffer) {
  const start = `import datetime, io, json, sys, warnings, openpyxl
warnings.simplefilter('error', UserWarning)
book = ${bytes ? 'openpyxl.load_workbook(io.BytesIO(sys.stdin.buffer.read()))' : 'openpyxl.Workbook()'}
sheet = book.active
def show(value): print(json.dumps(value, default=lambda date: {'date': str(date)}))
def save():
  out = io.BytesIO()
  book.save(out)
  sys.stdout.buffer.write(out.getvalue())
`;
  return execFileSync(pythonPath, ['-c', start + code], { input: bytes });
}
