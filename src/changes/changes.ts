/** A family of things, such as a table's keys, and one member of it. Without a member, it stands for any. */
export type Topic = readonly [family: string, member?: string];

/** Past this, a family counts as changed throughout, so that a long import costs no memory. */
const MOST_MEMBERS = 1000;

/** The topics that some commits have touched. It holds names and keys, and never a record's values. */
export class Changes {
  private readonly families = new Map<string, Set<string> | undefined>();

  /** For when changes may have gone unheard, as while Redis was away. */
  static everything(): Changes {
    return new Changes(true);
  }

  static fromJson(topics: Topic[] | 'everything'): Changes {
    return topics === 'everything' ? Changes.everything() : new Changes().add(topics);
  }

  constructor(private isEverything = false) {}

  add(topics: Iterable<Topic>): this {
    for (const [family, member] of topics) {
      const members = this.families.has(family) ? this.families.get(family) : new Set<string>();
      const isListed = member !== undefined && members !== undefined && members.size < MOST_MEMBERS;
      this.families.set(family, isListed ? members.add(member) : undefined);
    }
    return this;
  }

  merge(other: Changes): this {
    this.isEverything ||= other.isEverything;
    return this.add(other.topics);
  }

  touch([family, member]: Topic): boolean {
    if (!this.isEverything && !this.families.has(family)) return false;
    const members = this.membersOf(family);
    return member === undefined || members === undefined || members.has(member);
  }

  /** Of a family that they touch. Undefined when any member may have changed. */
  membersOf(family: string): ReadonlySet<string> | undefined {
    return this.isEverything ? undefined : this.families.get(family);
  }

  toJSON(): Topic[] | 'everything' {
    return this.isEverything ? 'everything' : this.topics;
  }

  private get topics(): Topic[] {
    return [...this.families].flatMap(([family, members]): Topic[] =>
      members ? [...members].map((member) => [family, member]) : [[family]],
    );
  }
}
