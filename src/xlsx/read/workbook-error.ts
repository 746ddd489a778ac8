import { t } from '../../support/translate.js';

/** A file cannot be read as a workbook. The message is for the person who sent it. */
export class WorkbookError extends Error {
  constructor(
    message: string,
    readonly status = 422,
  ) {
    super(message);
  }
}

export function damaged(): WorkbookError {
  return new WorkbookError(
    t('This workbook is damaged, or only a part of it arrived. Open it in a spreadsheet, and save it again.'),
  );
}

export function notXlsx(extension: string): WorkbookError {
  return new WorkbookError(
    t('This is an {extension} file, which cannot be imported. Save it as "Excel Workbook (.xlsx)".', {
      extension,
    }),
  );
}

export function tooMuchData(): WorkbookError {
  return new WorkbookError(
    t('This workbook holds more than one import can take. Split it, and import each part.'),
    413,
  );
}
