/** What the user must know about how a database was mapped. Nothing is dropped without a line here. */
export class Findings {
  readonly leftOut: string[] = [];
  readonly mapped: string[] = [];
  readonly hidden: string[] = [];
  readonly readOnly: string[] = [];
  readonly guessed: string[] = [];
  readonly databaseOnly: string[] = [];

  get notes(): string[] {
    const sections: [string, string[]][] = [
      ['Left as they are, since they have a model:', this.mapped],
      ['Not mapped:', this.leftOut],
      ['Kept off the pages, as they look like passwords or tokens:', this.hidden],
      ['Read-only lists, as they have no key that a URL can hold:', this.readOnly],
      ['Worth a look:', this.guessed],
      [
        "Known only to the database, so an empty one that the migration builds, such as a test's, lacks them:",
        this.databaseOnly,
      ],
    ];
    return sections
      .filter(([, lines]) => lines.length > 0)
      .map(([heading, lines]) => [heading, ...lines.map((line) => line.replace(/\s+/g, ' '))].join('\n  '));
  }
}
