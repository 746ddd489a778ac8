/** How `DATABASE_URL` names a database. */
export interface UrlForm {
  pattern: RegExp;
  /** For messages. */
  example: string;
  /** The absolute path of the file that holds the database. Undefined for a server, or for a database in memory. */
  fileOf(url: string, root: string): string | undefined;
}
